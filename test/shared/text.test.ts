import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cutTables, planTables, readRows, scanTables } from "../../functions/shared/read-tables.ts";
import { openDbase } from "../../lib/formats/dbase.ts";
import { detect } from "../../lib/formats/detect.ts";
import { openTable } from "../../lib/formats/table/open.ts";
import { isNumeric } from "../../lib/formats/table/table.ts";
import { parseNumber } from "../../lib/formats/text/numbers.ts";
import { Random } from "../../lib/random.ts";
import { memorySource } from "../../lib/source.ts";
import { fuzz } from "../support/fuzz.ts";
import { memoryTask } from "../support/task.ts";

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

async function readTable(content, { bytes = 1e6, name = "t.csv", ...hints } = {}) {
  const task = memoryTask({ [name]: content });
  const [file] = await task.inputs();
  const files = [{ id: "0", file, table: await openTable(task.open(file), await detect(task.open(file)), hints) }];
  const scanned = await Promise.all(planTables(files, () => bytes).map((scans) => scanTables(scans, task)));
  const [{ table, parts }] = await cutTables(files, scanned.flat(), task);
  const { columns, isNamed } = table;
  const [rows, lines] = [[], []];
  for (const part of parts) {
    expect(part.firstRow).toBe(rows.length);
    for (const row = await readRows(table, part, [...columns.keys()], task); row.next(); ) {
      rows.push(
        columns.map((column, i) => (isNumeric(column) || column.kind === "bool" ? row.number(i) : (row.text(i) ?? ""))),
      );
      lines.push(row.position);
    }
    expect(rows.length - part.firstRow).toBe(part.rows);
  }
  const names = isNamed ? columns.map((column) => column.name) : undefined;
  return { names, kinds: columns.map(({ kind }) => kind), rows, lines, assumed: task.assumed };
}

describe("a table as people save it", () => {
  const NAMES = ["name", "x", "y"];
  const ROWS = [
    ["Zoë", 1.5, -2],
    ["b", 1234.25, 3e-7],
    ["c", 0.125, 4],
  ];
  const CLEAN = "name,x,y\nZoë,1.5,-2\nb,1234.25,3e-7\nc,0.125,4\n";
  const GERMAN = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
  const quoted = (text, delimiter) => text.replace(new RegExp(`[^${delimiter}\n]+`, "g"), '"$&"');

  test.each(
    Object.entries({
      clean: CLEAN,
      tabs: CLEAN.replaceAll(",", "\t"),
      bars: CLEAN.replaceAll(",", "|"),
      "runs of spaces": CLEAN.replaceAll(",", " \t ").replace(/^/gm, "  "),
      "spaces after commas": CLEAN.replaceAll(",", " , "),
      "semicolons and decimal commas": GERMAN,
      "spaces and decimal commas": GERMAN.replaceAll(";", " "),
      "quoted decimal commas": quoted(GERMAN, ";").replaceAll(";", ","),
      "thousands set apart": GERMAN.replace("1234", "1.234"),
      "thousands set apart by a space": GERMAN.replace("1234", "1\u00a0234"),
      "a typographic minus": CLEAN.replace("-2", "−2"),
      "all quoted": quoted(CLEAN, ","),
      "a byte-order mark": `\ufeff${CLEAN}`,
      "CRLF, and no last line break": CLEAN.trim().replaceAll("\n", "\r\n"),
      "bare carriage returns": CLEAN.replaceAll("\n", "\r"),
      "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
      "big-endian UTF-16 without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
      "Windows-1252": Buffer.from(CLEAN, "latin1"),
      "UTF-16 and semicolons": utf16(GERMAN),
      "Excel's sep= line": `sep=;\r\n${GERMAN}`,
      "empty rows": `\n${CLEAN.replaceAll("\n", '\n,,\n \n"","",""\n')}`,
      "a delimiter after every row": CLEAN.replaceAll("\n", ",\n"),
      "a delimiter after every row but the header": CLEAN.replace(/(\d)\n/g, "$1,\n"),
      "a title": `Results, second try\n\n${GERMAN}`,
      "a padded title": `Results,,\nExported,2026-01-02,\n,,\n${CLEAN}`,
      "NumPy's header": `# ${CLEAN}`,
      "NumPy's header, typed with spaces": CLEAN.replace("name,x,y", "# Run 7\n# name x y"),
      "NumPy's header, typed with commas": CLEAN.replaceAll(",", " ").replace("name x y", "# name,x,y"),
      "a header that comes again": CLEAN.replace("b,", "name,x,y\r\nb,").replace("c,0", "\ufeffname,x,y\nc,0"),
      "a row of units": CLEAN.replace("\n", "\n,m,degree_C\n"),
      "a logger's two rows of units, which come again": `${CLEAN}name,x,y\nTS,[V],m/s\n,Avg,Max\n`.replace(
        "\n",
        "\nTS,[V],m/s\n,Avg,Max\n",
      ),
      "notes behind #": `# Gauge: Bern, Aare, CH\n#\n#Provisional\n${CLEAN.replace("-2", "-2 # checked")}# end\n`,
      "notes behind # and spaces": CLEAN.replaceAll(",", " ").replace("-2", "-2 # checked twice"),
      "a row of dashes for units": CLEAN.replace("\n", "\n,-,-\n"),
      "a row of totals": `${CLEAN}Total,1235.9,2\r\n,,\n`,
      "a minus in brackets": CLEAN.replace("-2", "(2)"),
      "a minus behind": CLEAN.replace("-2", "2-"),
      "full-width digits": CLEAN.replace("1.5", "１．５"),
      percentages: CLEAN.replace(/(\.\d+),/g, "$1%,"),
      dollars: CLEAN.replace("1.5", () => "$1.50")
        .replace("1234.25", () => '"$1,234.25"')
        .replace("0.125", "$ 0.125"),
      euros: GERMAN.replace(/(,\d+);/g, "$1 €;").replace("1234", "1.234"),
      "a unit in every cell": CLEAN.replace(/(\.\d+),/g, "$1 furlongs,"),
      comments: `# made by "someone\n${CLEAN.replace("b,", "# b\nb,")}`,
    }),
  )("%s", async (_, content) => {
    for (const bytes of [1, 7, 1e6]) {
      expect(await readTable(content, { bytes })).toMatchObject({ names: NAMES, rows: ROWS });
    }
  });

  test.each([
    [
      "1,5;2,5\n3,5;4,5\n",
      {},
      undefined,
      [
        [1.5, 2.5],
        [3.5, 4.5],
      ],
    ],
    [
      "1,5\n2,5\n",
      {},
      undefined,
      [
        [1, 5],
        [2, 5],
      ],
    ],
    ["value\n1,5\n2,5\n", { delimiter: ";" }, ["value"], [[1.5], [2.5]]],
    ["A title\nvalue\n1\n2\n", {}, ["value"], [[1], [2]]],
    [
      '"x" "y"\n"a" 1 2\n"b" 3 4\n',
      {},
      ["", "x", "y"],
      [
        ["a", 1, 2],
        ["b", 3, 4],
      ],
    ],
    [",0,1\n0,5,6\n", { numbersMayBeNames: true }, ["", "0", "1"], [[0, 5, 6]]],
    ["0,1\n5.5,6\n", { numbersMayBeNames: true }, ["0", "1"], [[5.5, 6]]],
    [
      "0,1\n5,6\n",
      { numbersMayBeNames: true },
      undefined,
      [
        [0, 1],
        [5, 6],
      ],
    ],
    [
      "x,y\n1,NA\n#N/A,2\n3,\n",
      {},
      ["x", "y"],
      [
        [1, Number.NaN],
        [Number.NaN, 2],
        [3, Number.NaN],
      ],
    ],
    [
      "New York,Oslo\nRome,San Jose\n",
      {},
      undefined,
      [
        ["New York", "Oslo"],
        ["Rome", "San Jose"],
      ],
    ],
    [
      " WKT \nLINESTRING (0 0, 1 1)\n",
      { isHeader: (names) => names.includes("wkt") },
      ["WKT"],
      [["LINESTRING (0 0, 1 1)"]],
    ],
    [
      'pipe,n\n5" long,1\n6" long,2\n',
      {},
      ["pipe", "n"],
      [
        ['5" long', 1],
        ['6" long', 2],
      ],
    ],
    ["a;b\n1.234;2\n", { decimal: "," }, ["a", "b"], [[1234, 2]]],
    ["", {}, undefined, []],
  ])("reads %j", async (content, hints, names, rows) => {
    expect(await readTable(content, hints)).toMatchObject({ names, rows });
  });

  test.each([
    ["a;b\n1.234;2\n", /line 2: "1.234" may be 1.234 or 1234.*--decimal/],
    ["a\tb\n1,234\t2\n", /line 2: "1,234" may be/],
    ["value\n1,5\n2,5\n", /line 2 may be two columns.*--delimiter/],
    ["x,y\n1,5,2,5\n3,5,4,5\n", /line 2 has 4 columns, but the table has 2/],
    ["x;y\n1.5;2,5\n3.5;4,5\n5.5;6\n", /line 2, column "y": "2,5" has a decimal comma/],
    ["x,y\n1,oops\n2,3\n4,5\n", /line 2, column "y": "oops" is not a number/],
    ["x,y,z\n1,2,3\n\n4,5,6\n7,8", /line 5 has 2 columns.*cut short/],
    ["1,2\n3,4,5\n6,7,8\n", /line 1 has 2 columns/],
    ['a,n\nb,1\n"c,2\nd,3\n', /line 3 opens a quote that never closes/],
    [utf16('a,n\nb,1\n"c,2\nd,3\n'), /line 3 opens a quote that never closes/],
    [utf16("x,y\n1,2\n").subarray(0, 15), /ends inside a character/],
    ["PK\x03\x04…", /Excel workbook/],
    [Buffer.alloc(100), /is not text/],
  ])("refuses %j", async (content, message) => {
    await expect(readTable(content)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(message),
    });
  });

  test.each([
    ["Results\nx,y\n1,2\n", /^t.csv: what stands above line 2.*"Results"/],
    ["oops,1.5\n1,2\n", /line 1 was taken for the header. --header no/],
    ["1,2\n3,4\n", /line 1 was taken for data. --header yes/],
    ["# x,y\n1,2\n", /comment above the first row.*--header no/],
    ["1,5;2,5\n3,5;4,5\n", /delimiter was taken to be ";", not ",". --delimiter/],
    [GERMAN, /decimal mark was taken to be the comma. --decimal/],
    [Buffer.from(CLEAN, "latin1"), /taken to be windows-1252. --encoding/],
    ["x,y\nm,kg\n1,2\n", /line 2 holds no readings/],
    ["x,y\n1%,2\n", /without their unit: "x" in %/],
  ])("says what it assumed of %j", async (content, sentence) => {
    expect((await readTable(content)).assumed).toContainEqual(expect.stringMatching(sentence));
  });

  test("assumes nothing that the user has said", async () => {
    const hints = { header: true, delimiter: ";", decimal: ",", encoding: "latin1" };
    expect((await readTable(Buffer.from(GERMAN, "latin1"), hints)).assumed).toEqual([]);
  });

  test("ends in rows or a message, whatever is done to it", async () => {
    for (const content of [quoted(GERMAN, ";"), CLEAN, Buffer.from(CLEAN, "utf16le")]) {
      expect((await fuzz(content, (bytes) => readTable(bytes, { bytes: 16 }))).refused).toBeGreaterThan(0);
    }
  });
});

describe("the first line", () => {
  const readings = (width) =>
    Array.from({ length: 10 }, (_, row) => Array.from({ length: width }, (_, i) => ((7 * row + 5 * i * i) % 11) + 0.5));
  const labelled = (width) => readings(width).map((row, i) => [`m${i}`, ...row]);

  test.each([
    ["member,2016,2135", labelled(2), true],
    ["member,2016", labelled(1), true],
    [",3,5", labelled(2), true],
    ["2409,2016,2135", readings(3), true],
    ["3,4,5,6", readings(4), true],
    ["9.5,8,7,6,5,4,3,2", readings(8), true],
    ["5%,50%,95%", readings(3), true],
    ["m99,3,5", labelled(2), false],
    ["first,3", labelled(1), false],
    ["4,9,2", readings(3), false],
    ["1,2,3,4", [[5, 6, 7, 8]], false],
    ["5%,7", [["6%", 8]], false],
    ["# made by hand", readings(3), false],
    ["# Provisional data, subject to revision", readings(2), false],
  ])("%s", async (line, rows, isHeader) => {
    const { names } = await readTable([line, ...rows].join("\n"), { numbersMayBeNames: true });
    expect(names).toEqual(isHeader ? line.split(",") : undefined);
  });

  test("may be named #", async () => {
    expect(await readTable("#,name,hp\n1,a,45\n2,b,60\n")).toMatchObject({ names: ["", "name", "hp"], lines: [2, 3] });
  });
});

test.each([
  ["tag,n\n#ai,1\nml,2\n# note\n#note\n#c,3\n", ["#ai", "ml", "#c"]],
  ["tag,n\n#ff0000,1\n#00ff00,2\n", ["#ff0000", "#00ff00"]],
  ["#ai,1\nml,2\nnlp,3\n", ["#ai", "ml", "nlp"]],
  ["#a,1\n#b,2\n", ["#a", "#b"]],
  ["x,y\n1,2\n#3,4\n5,6\n", [1, 5]],
])("no row of %j is lost, and no comment is one", async (content, firsts) => {
  expect((await readTable(content, { bytes: 5 })).rows.map(([first]) => first)).toEqual(firsts);
});

test("a last row is the totals only if it holds sums, however long the file", async () => {
  expect((await readTable("word,n\nall,1\nmany,2\ntotal,7\n")).rows.length).toBe(3);
  const long = `word,n\n${`${"a".repeat(200)},2\n`.repeat(1500)}`;
  expect((await readTable(`${long}Total,3000\n`)).rows.length).toBe(1500);
  expect((await readTable(`${long}total,3\n`)).rows.length).toBe(1501);
});

test("words above whole numbers are no units", async () => {
  await expect(readTable("source,target\na,b\n1,2\n2,3\n")).rejects.toThrow(/line 2, column "source": "a" is not/);
});

test.each([
  [["<0.1", "<0.1", "<0.2", "4.5"], /line 2, column "v": "<0.1" is not a number/],
  [["<LOD", "<LOD"], /"<LOD" is not a number/],
  [["below", "below", "below", "1.5", "2"], /"below" is not a number/],
  [["n.d.", "-", "n.d.", "7"], /"n.d." is not a number/],
  [["4.5*", "3.1 E", "2"], /"4.5\*" is not a number/],
  [["3 kg", "500 g"], /line 3, column "v": "500 g" is not in kg/],
  [["45%", "0.5"], /"0.5" is not in %/],
])("readings such as %j are refused, and not taken for labels", async (cells, message) => {
  await expect(readTable(`v,n\n${cells.map((cell) => `${cell},1\n`).join("")}`)).rejects.toThrow(message);
});

test.each([
  [["", "checked", "", "see 4", "redone"], "text"],
  [["2b", "3b"], "text"],
  [["12 Main", "5 Elm"], "text"],
  [["2020-01-01", "2020-01-02"], "text"],
  [["<=50K", ">50K"], "text"],
  [["True", "false"], "bool"],
  [["", "NA"], "empty"],
  [["($3.50)", "-$2", "4"], "real"],
])("a column of %j is %s", async (cells, kind) => {
  expect((await readTable(`n,v\n${cells.map((cell) => `1,${cell}\n`).join("")}`)).kinds[1]).toBe(kind);
});

describe.each([
  ["Пловдив", "cp1251", "cfebeee2e4e8e2"],
  ["東京ポート", "cp932", "938c8b9e837c815b8367"],
  ["Wrocław", "windows-1250", "57726f63b36177"],
  ["Besançon", "latin1", "426573616ee76f6e"],
])("%s keeps its letters", (id, encoding, hex) => {
  test.each([0, 300])("below %i long rows, with and without its encoding's name", async (count) => {
    const above = `id,x\n${`${"a".repeat(1000)},12.5\n`.repeat(count)}`;
    const content = Buffer.concat([Buffer.from(above), Buffer.from(hex, "hex"), Buffer.from(",1\n")]);
    for (const hints of [{}, { encoding }]) {
      expect((await readTable(content, { bytes: 1e5, ...hints })).rows.at(-1)).toEqual([id, 1]);
    }
  });
});

test("UTF-8 and Windows-1252 may be joined in one file", async () => {
  const content = Buffer.concat([Buffer.from("id,x\nŁódź,1\n"), Buffer.from("Zürich,2\n", "latin1")]);
  expect((await readTable(content)).rows.map(([id]) => id)).toEqual(["Łódź", "Zürich"]);
});

test.each([
  ["橋", "8bb4", 19, undefined],
  ["橋", "8bb4", 87, "932"],
  ["Пловдив", "cfebeee2e4e8e2", 0, undefined],
  ["Łódź", "c581c3b364c5ba", 87, undefined],
])("dBASE gives %s from %s, with the driver %i and the code page %s", async (text, hex, driver, codePage) => {
  const bytes = Buffer.alloc(65 + 11);
  bytes.set([3, 0, 0, 0, 1, 0, 0, 0, 65, 0, 11]);
  bytes[29] = driver;
  bytes.write("name", 32);
  bytes.set([67, 0, 0, 0, 0, 10], 43);
  bytes.fill(" ", 65).fill(13, 64, 65).write(hex, 66, "hex");
  const table = await openDbase(memorySource("a.dbf", bytes), codePage);
  expect((await table.read(0, 1)).value(0, 0)).toBe(text);
});

test("a wrong or unknown --encoding is refused", async () => {
  const content = Buffer.from("id,x\nZoë,1\n", "latin1");
  await expect(readTable(content, { encoding: "utf-8" })).rejects.toThrow(/line 2: the text is not UTF-8/);
  await expect(readTable(content, { encoding: "klingon" })).rejects.toThrow(/--encoding: "klingon" is not known/);
});

describe.each([
  ["UTF-8", (text) => text],
  ["UTF-16", utf16],
])("what the first rows of %s leave open, later rows decide:", (_, save) => {
  const read = (header, early, late) =>
    readTable(save(`${header}\n${`${early}\n`.repeat(1200)}${late}\n`), { bytes: 2000 });

  test.each([
    ["the decimal mark", "a;b", "1;2", "2,5;3", [2.5, 3]],
    ["a quoted decimal comma", "a,b", "1,2", '"2,5",3', [2.5, 3]],
    ["thousands", "a;b", "1.234;2", "1.000;2,5", [1000, 2.5]],
    ["a column of readings", "a,b", "1,", "2,3.5", [2, 3.5]],
    ["a column of percentages", "a,b", "1,NA", "2,3%", [2, 3]],
    ["a column of remarks", "a,b", "1,", "2,checked", [2, "checked"]],
  ])("%s", async (_, header, early, late, last) => {
    expect((await read(header, early, late)).rows.at(-1)).toEqual(last);
  });

  test("or they are refused", async () => {
    await expect(read("a;b", "1;2", "1,234;3")).rejects.toThrow(/line 1202: "1,234" may be 1234 or 1.234/);
    await expect(read("a,b", "1,below", "2,3\n2,4")).rejects.toThrow(/line 2, column "b": "below" is not a number/);
  });
});

describe("JSON Lines", () => {
  const read = (lines) => readTable(lines.join("\n"), { name: "t.jsonl", bytes: 3000, expandsVectors: true });

  test("has typed columns in any order, exact ids, vectors and Python's NaN", async () => {
    const table = await read([
      '{"id": "a 12345678901234567", "x": 1.5, "zip": "007", "on": true, "v": [1, 2]}',
      '{"v": [3, null], "x": NaN, "id": 12345678901234567891, "on": false}',
      '{"id": "c", "v": null}',
    ]);
    expect(table.names).toEqual(["id", "x", "zip", "on", "v[0]", "v[1]"]);
    expect(table.rows).toEqual([
      ["a 12345678901234567", 1.5, "007", 1, 1, 2],
      ["12345678901234567891", Number.NaN, "", 0, 3, Number.NaN],
      ["c", Number.NaN, "", Number.NaN, Number.NaN, Number.NaN],
    ]);
  });

  test("may hold arrays, or a key that comes late", async () => {
    expect(await read(["[1, 2]", "[3, 4]"])).toMatchObject({ names: undefined, kinds: ["integer", "integer"] });
    expect((await read([...new Array(1200).fill('{"a": 1}'), '{"a": 2, "b": 3}'])).rows.at(-1)).toEqual([2, 3]);
  });

  test.each([
    [['{"a": 1}', '{"a": 2'], /line 2: this is not a row of JSON Lines/],
    [['{"a": 1}', '{"a": 2}', '{"a": "far"}'], /line 3, column "a": "far" is not a number/],
    [['{"v": [1, 2]}', '{"v": [3]}'], /line 2, column "v\[0\]": the list has 1 numbers/],
  ])("refuses %j", async (lines, message) => {
    await expect(read(lines)).rejects.toThrow(message);
  });
});

test("rows and line numbers do not depend on where the text is cut", async () => {
  const cell = fc.string({ unit: fc.constantFrom("a", '"', ",", "\n", "#", "é", "😀", " ") });
  const property = fc.asyncProperty(
    fc.array(cell, { minLength: 1 }),
    fc.integer({ min: 1, max: 40 }),
    async (cells, bytes) => {
      const written = cells.map(
        (text, row) => `"${text.replaceAll('"', '""')}",${row}\n${row % 3 ? "" : '# a "comment\n'}`,
      );
      const lines = written.map((_, row) => 1 + written.slice(0, row).join("").split("\n").length);
      const content = `text,n\n${written.join("")}`;
      for (const saved of [content, utf16(content)]) {
        const read = await readTable(saved, { bytes, delimiter: "," });
        expect(read).toMatchObject({ rows: cells.map((text, row) => [text, row]), lines });
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test("a long stream is cut into parts of about the size asked for", async () => {
  const lines = Array.from({ length: 60_000 }, (_, row) => `"row\n${row}",${row}\n`);
  const { rows } = await readTable(utf16(`text,n\n${lines.join("")}`), { bytes: 100_000 });
  expect(rows.length).toBe(60_000);
  expect(rows.every(([text, n], row) => n === row && text === `row\n${row}`)).toBe(true);
});

test("numbers are the nearest doubles", () => {
  const parse = (text) => parseNumber(Buffer.from(`${text}9`), 0, text.length);
  const random = new Random(1);
  const texts = ["9007199254740993", "9007199254740995.0", "0.000", "-0", "1e400", "1e-400", "4.9e-324", "+.5", "5."];
  for (let i = 0; i < 40_000; i++) {
    const value = random.normal() * 10 ** (random.below(60) - 35);
    texts.push(String(value), value.toExponential(random.below(22)), value.toFixed(random.below(22)));
    // Halfway between two doubles, and just beside it.
    texts.push(`${2 ** 52 + random.below(2 ** 52)}.${["5", "5001", "4999"][i % 3]}`);
  }
  expect(texts.filter((text) => !Object.is(parse(text), Number(text)))).toEqual([]);
  expect(parse("1.5D+02")).toBe(150);
  expect(["", "-", ".", "1e", "1e+", "e5", "1.2.3", "0x10", "1 2", "--1"].map(parse).every(Number.isNaN)).toBe(true);
});
