import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { joinScans, planScans, readPart, scanText } from "../../functions/shared/text.ts";
import { isNumeric } from "../../lib/formats/text/columns.ts";
import { readHead } from "../../lib/formats/text/head.ts";
import { parseNumber } from "../../lib/formats/text/numbers.ts";
import { sniffTable } from "../../lib/formats/text/table.ts";
import { Random } from "../../lib/random.ts";
import { fuzz } from "../support/fuzz.ts";
import { memoryTask } from "../support/task.ts";

async function readTable(content, { bytes = 1e6, ...hints } = {}) {
  const task = memoryTask({ "t.csv": content });
  const [file] = await task.inputs();
  const { layout, names, kinds, warnings } = sniffTable(await readHead(task.open(file)), hints);
  const parts = joinScans(await Promise.all(planScans("0", file, layout, bytes).map((scan) => scanText(scan, task))));
  const [rows, lines] = [[], []];
  for (const part of parts) {
    expect(part.firstRow).toBe(rows.length);
    for (const records = await readPart(part, task); records.next(); ) {
      records.expect(kinds.length);
      rows.push(kinds.map((kind, i) => (isNumeric(kind) ? records.number(i, names?.[i] ?? `c${i}`) : records.text(i))));
      lines.push(records.line);
    }
    expect(rows.length - part.firstRow).toBe(part.rows);
  }
  return { names, kinds, rows, lines, warnings };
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
      "gzipped UTF-16": gzipSync(Buffer.from(`\ufeff${GERMAN}`, "utf16le")),
      "Excel's sep= line": `sep=;\r\n${GERMAN}`,
      "empty rows": `\n${CLEAN.replaceAll("\n", '\n,,\n \n"","",""\n')}`,
      "a delimiter after every row": CLEAN.replaceAll("\n", ",\n"),
      "a delimiter after every row but the header": CLEAN.replace(/(\d)\n/g, "$1,\n"),
      "a title": `Results, second try\n\n${GERMAN}`,
      "a padded title": `Results,,\nExported,2026-01-02,\n,,\n${CLEAN}`,
      comments: `# made by "someone\n${CLEAN.replace("b,", "# b\nb,")}`,
    }),
  )("%s", async (_, content) => {
    for (const bytes of [1, 7, 1e6]) {
      expect(await readTable(content, { bytes, comments: "#" })).toMatchObject({ names: NAMES, rows: ROWS });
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
    [",0,1\n0,5,6\n", { numberedHeader: true }, ["", "0", "1"], [[0, 5, 6]]],
    ["0,1\n5.5,6\n", { numberedHeader: true }, ["0", "1"], [[5.5, 6]]],
    [
      "0,1\n5,6\n",
      { numberedHeader: true },
      undefined,
      [
        [0, 1],
        [5, 6],
      ],
    ],
    [
      "x,y\n1,NA\n#N/A,2\n3,\n",
      { comments: "#" },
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
    [gzipSync('a,n\nb,1\n"c,2\nd,3\n'), /line 3 opens a quote that never closes/],
    [gzipSync("x,y\n1,2\n").subarray(0, 20), /gzip stream is cut short/],
    ["PK\x03\x04…", /Excel workbook/],
    [Buffer.alloc(100), /is not text/],
  ])("refuses %j", async (content, message) => {
    await expect(readTable(content)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(message),
    });
  });

  test("says what it skipped", async () => {
    expect((await readTable("Results\nx,y\n1,2\n")).warnings).toEqual([
      expect.stringMatching(/above line 2.*"Results"/),
    ]);
    expect((await readTable("oops,1.5\n1,2\n")).warnings).toEqual([expect.stringMatching(/line 1 holds numbers/)]);
    const { warnings } = await readTable("id,x\na,1\n#b,2\n", { comments: "#" });
    expect(warnings).toEqual([expect.stringMatching(/line 3 looks like a row/)]);
  });

  test("ends in rows or a message, whatever is done to it", async () => {
    for (const content of [quoted(GERMAN, ";"), CLEAN, gzipSync(CLEAN), Buffer.from(CLEAN, "utf16le")]) {
      expect((await fuzz(content, (bytes) => readTable(bytes, { bytes: 16, comments: "#" }))).refused).toBeGreaterThan(
        0,
      );
    }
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
      for (const saved of [content, gzipSync(content)]) {
        const read = await readTable(saved, { bytes, comments: "#", delimiter: "," });
        expect(read).toMatchObject({ rows: cells.map((text, row) => [text, row]), lines });
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test("a long stream is cut into parts of about the size asked for", async () => {
  const lines = Array.from({ length: 60_000 }, (_, row) => `"row\n${row}",${row}\n`);
  const { rows } = await readTable(gzipSync(`text,n\n${lines.join("")}`), { bytes: 100_000 });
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
