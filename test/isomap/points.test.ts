import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { loadAbout, loadPlaced, loadPoints, loadRowNumbers, loadRows } from "../../functions/isomap/points/sets.ts";
import { carriedColumns } from "../../functions/isomap/points/table.ts";
import { InputError } from "../../lib/errors.ts";
import { encodeNpy } from "../../lib/formats/npy.ts";
import { encodeParquet } from "../../lib/formats/parquet/write.ts";
import { Random } from "../../lib/random.ts";
import { fuzz } from "../support/fuzz.ts";
import { pointsTask, readSet } from "./knn-stages.ts";

async function contents(task, set) {
  const { columns, space } = await loadAbout(task.scratch, set);
  const { ids, labels } = await loadRows(task.scratch, set);
  return {
    ...columns,
    space,
    values: [...(await loadPoints(task.scratch, set)).values],
    rows: [...(await loadRowNumbers(task.scratch, set))],
    ids,
    carried: Object.fromEntries(labels.map(({ name, kind, values }) => [name, [kind, ...values]])),
    assumed: task.assumed,
  };
}

async function read(files, options) {
  const task = pointsTask(typeof files === "string" ? { "a.csv": files } : files, options);
  return contents(task, await readSet(task));
}

async function readLike(fitted, query, options) {
  const task = pointsTask({ "a.csv": fitted }, options, { query: { "q.csv": query } });
  await readSet(task);
  return contents(task, await readSet(task, { key: "queries", option: "query", like: "points" }));
}

async function refusal(reading) {
  const error = await reading.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

function npy(values, shape, edit = (header) => header) {
  const [header, body] = encodeNpy(values, shape);
  return Buffer.concat([Buffer.from(edit(header.toString("latin1")), "latin1"), body]);
}

function withLists(lists) {
  const schema = [
    { name: "root", num_children: 2 },
    { name: "id", type: "INT64", repetition_type: "REQUIRED" },
    { name: "v", repetition_type: "OPTIONAL", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", type: "DOUBLE", repetition_type: "OPTIONAL" },
  ];
  const columnData = [
    { name: "id", data: lists.map((_, i) => 2n ** 60n + BigInt(i)) },
    { name: "v", data: lists },
  ];
  return Buffer.from(parquetWriteBuffer({ columnData, schema, rowGroupSize: 2 }));
}

describe("columns", () => {
  test("the id, the labels and the features are told apart by name and kind", async () => {
    const table = await read("Unnamed: 0,x,Class,town,y,index\n7,1.5,1,NA,2,0\n007,3,2,,4,1\n");
    expect(table).toMatchObject({ features: ["x", "y"], id: "Unnamed: 0", ids: ["7", "007"], values: [1.5, 2, 3, 4] });
    expect(Object.keys(table.carried)).toEqual(["Class", "town", "index"]);
    expect(table.carried.Class).toEqual(["integer", 1, 2]);
  });

  test("options name them, in any case, and features keep the order given", async () => {
    const text = "id,a,b,c,run\n1,2,3,4,5\n";
    expect(await read(text, { columns: ["C", "a"] })).toMatchObject({ values: [4, 2], id: "id", labels: ["b", "run"] });
    expect(await read(text, { id: "a", label: ["b"], trajectory: "RUN" })).toMatchObject({
      features: ["c"],
      labels: ["id", "b", "run"],
      trajectory: "run",
    });
  });

  test("a column that starts blank is a feature if numbers follow, in its file or in another", async () => {
    const long = await read(`x,late,never\n${"1,,\n".repeat(1100)}2,3,\n`, { missing: "drop" });
    expect(long).toMatchObject({ features: ["x", "late"], labels: ["never"], values: [2, 3] });
    const files = await read({ "a.csv": "x,late\n1,\n", "b.csv": "x,late\n2,3\n" }, { missing: "drop" });
    expect(files).toMatchObject({ features: ["x", "late"], values: [2, 3] });
  });

  test("numbers with units are features, and the choice is said", async () => {
    const { values, assumed } = await read("id,mass,price,room,day\n1,3.5 kg,$4,2b,2020-01-01\n");
    expect(values).toEqual([3.5, 4]);
    expect(assumed).toContainEqual(
      expect.stringMatching(/features are "mass", "price"; the id is "id"; the labels are "room", "day". --columns/),
    );
  });

  test("a name that comes twice is numbered", async () => {
    expect((await read("x,x,x.1,x\n1,2,3,4\n")).features).toEqual(["x", "x.1", "x.1.1", "x.2"]);
  });

  test("a label is text as soon as one cell of any part is, and then keeps its spelling", async () => {
    const rows = Array.from({ length: 40 }, (_, i) => `${i},${i === 39 ? "other" : "1.50"},0${i},${i / 2}`);
    const { carried } = await read(`x,label,zip,half\n${rows.join("\n")}`, { columns: ["x"], partitionSize: 5 });
    expect([carried.label, carried.zip, carried.half].map((label) => label.slice(0, 3))).toEqual([
      ["text", "1.50", "1.50"],
      ["text", "00", "01"],
      ["real", 0, 0.5],
    ]);
  });

  test("a label that clashes with an output column is renamed, and no two end up alike", () => {
    const labels = ["Row", "Row_input", "id", "", "y"].map((name) => ({ name, kind: "text", values: [] }));
    const names = carriedColumns({ ids: [], labels }, ["row"]).map(({ name }) => name);
    expect(names).toEqual(["id", "Row_input_input", "Row_input", "id_input", "_input", "y"]);
  });
});

describe("headers", () => {
  test.each([
    ["none", "1,2\n3,4\n", {}, ["c0", "c1"], 2],
    ["pandas' index", ",0,1\n0,5,6\n1,7,8\n", {}, ["0", "1"], 2],
    ["pandas' numbers", "0,1\n0.5,6\n", {}, ["0", "1"], 1],
    ["a first row of 0 and 1", "0,1\n5,6\n", {}, ["c0", "c1"], 2],
    ["wavelengths beside an id", "ID,400,410\na,1,2\nb,3,4\n", {}, ["400", "410"], 2],
    ["wavelengths beside a named column", "wood,400,410\na,1,2\nb,3,4\n", { label: ["wood"] }, ["400", "410"], 2],
    ["wavelengths alone", "1,2,3,4,5,6,7,9\n5,1,5,1,5,1,5,1\n", {}, [..."12345679"], 1],
    ["targets and decoys", "1,2,target\n3,4,decoy\n5,6,target\n", {}, ["c0", "c1"], 3],
    ["a target further down", "1,2,decoy\n3,4,target\n", {}, ["c0", "c1"], 2],
    ["the user's word", "1,2,target\n3,4,decoy\n", { header: "no" }, ["c0", "c1"], 2],
  ])("%s", async (_, text, options, features, rows) => {
    const table = await read(text, options);
    expect([table.features, table.rows.length]).toEqual([features, rows]);
  });
});

describe("defaults", () => {
  const auto = { missing: "auto" };
  const table = (header, cellsOf, rows = 40) =>
    [header, ...Array.from({ length: rows }, (_, i) => cellsOf(i))].join("\n");

  test.each(["sample_id", "CustomerID", "Sample ID", "OBJECTID", "fid", "Unnamed: 0.1", "...1"])(
    "%s is the id",
    async (name) => {
      const found = await read(`lipid,${name},GRID,cluster,zone_id\n1,70,2,0,5\n3,20,4,1,6\n`);
      expect(found).toMatchObject({
        features: ["lipid", "GRID"],
        id: name,
        ids: ["70", "20"],
        labels: ["cluster", "zone_id"],
      });
    },
  );

  test("a first column that counts the rows is the id beside three features, and not beside two", async () => {
    expect(await read(table("n,a,b,c", (i) => [i + 1, 0.5, i, 2]))).toMatchObject({
      id: "n",
      features: ["a", "b", "c"],
    });
    expect((await read(table("n,a,b", (i) => [i, 0.5, i]))).features).toEqual(["n", "a", "b"]);
  });

  test("QIIME's header may name its samples by numbers", async () => {
    expect(await read("#SampleID\t101\t205\n101\t0\t2.5\n205\t2.5\t0\n")).toMatchObject({
      id: "SampleID",
      features: ["101", "205"],
    });
  });

  test("booleans and percentages are features", async () => {
    expect((await read("wet,share\nTrue,5%\nFalse,7.5%\n")).values).toEqual([1, 5, 0, 7.5]);
    expect(await read("wet,cold\nTRUE,FALSE\nFALSE,TRUE\n")).toMatchObject({
      features: ["wet", "cold"],
      values: [1, 0, 0, 1],
    });
  });

  test("two vectors need --columns, and one that was cut short is refused", async () => {
    const two = 'a,b\n"[1, 2]","[3, 4]"\n"[5, 6]","[7, 8]"\n';
    expect(await refusal(read(two))).toMatch(/several columns of vectors \("a", "b"\).*--columns/);
    expect((await read(two, { columns: ["b"] })).values).toEqual([3, 4, 7, 8]);
    expect(await refusal(read("n,v\n1,[1 2 ... 8 9]\n5,[3 2 ... 8 9]\n"))).toMatch(/line 2, column "v".*cut short/);
  });

  test("up to 5% of the rows are left out, and more are refused with each column's count", async () => {
    const gaps = (count) => table("a,b", (i) => [i === 0 ? "NA" : i, i < count ? "" : 1]);
    expect((await read(gaps(2), auto)).rows).toHaveLength(38);
    expect(await refusal(read(gaps(3), auto))).toMatch(
      /line 2, column "a".*3 of 40 rows.*3 in "b", 1 in "a".*--missing drop/,
    );
  });

  test.each([undefined, 5])(
    "-9999 is missing unless a value of any block comes near it (%s)",
    async (partitionSize) => {
      const text = table("a,b", (i) => [i === 3 ? -9999 : i, i === 5 ? -9999 : i === 38 ? -6000 : 1]);
      const { rows, assumed } = await read(text, { ...auto, partitionSize });
      expect([rows.length, rows.includes(3)]).toEqual([39, false]);
      expect(assumed.join()).toMatch(/-9999 in "a" was taken as missing/);
    },
  );

  test("latitude and longitude alone lie on the globe, and beyond the pole is refused", async () => {
    expect((await read("name,Lng,Lat\na,170,5\n")).space).toEqual({ metric: "haversine", latitudeAxis: 1 });
    expect((await read("lat,lon,height\n5,170,2\n")).space).toEqual({ metric: "euclidean" });
    expect((await read("lat,lon,height\n5,170,2\n", { metric: "haversine" })).labels).toEqual(["height"]);
    expect(await refusal(read("lat,lon\n170,5\n"))).toMatch(/line 2, column "lat": 170 is no latitude/);
  });

  test("a LIBSVM query takes the width of its base, and word vectors keep every token", async () => {
    expect((await readLike("1 0:1 2:3\n0 1:2\n", "1 1:5\n")).values).toEqual([0, 5, 0]);
    expect(await refusal(readLike("1 1:1 2:3\n", "1 7:5\n"))).toMatch(/indices 1 to 7.*1 to 2/);
    expect((await read({ "glove.txt": 'the 0.5 1\n, 2 3\n" 4 5\n# 6 7\n' })).ids).toEqual(["the", ",", '"', "#"]);
    expect(await refusal(read({ "a.vec": "3 2\na 0.5 1\nb 2 3\n" }))).toMatch(/declares 3 vectors, but 2 follow/);
  });
});

describe("formats", () => {
  const values = [1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
  const column = (axis) => Float64Array.from(values.filter((_, i) => i % 4 === axis));
  const swapped = Buffer.from(Float32Array.from(values).buffer).swap32();
  const byColumn = Float64Array.from([0, 2, 1, 3].flatMap((axis) => [...column(axis)]));

  test.each([
    ["a.txt", "# made by hand\n 1.5  2 3\t4\n\n5 6 7 8\n9 10 11 12"],
    ["a.csv", Buffer.from("\ufeffa;b;c;d\r\n1,5;2;3;4\r\n5;6;7;8\r\n9;10;11;12\r\n", "utf16le")],
    ["a.jsonl", '{"a": 1, "v": [1.5, 2, 3, 4]}\n{"v": [5, 6, 7, 8], "a": 5}\n{"a": 9, "v": [9, 10, 11, 12]}\n'],
    ["cells.csv", 'text,n,v\na,7,"[1.5, 2, 3, 4]"\nb,8,"[5. 6.\n 7. 8.]"\nc,9,[ 9 10 11 12]\n'],
    ["alone.csv", "v\n[1.5 2 3 4]\n[5 6 7 8]\n[9 10 11 12]\n"],
    ["a.vec", '3 4\nthe 1.5 2 3 4 \n" 5 6 7 8 \n# 9 10 11 12 \n'],
    ["train", "+1 1:1.5 2:2 3:3 4:4\n-1 qid:2 1:5 2:6 3:7 4:8 # note\n1 1:9 2:10 3:11 4:12\n"],
    ["a.mtx", "%%MatrixMarket matrix array real general\n3 4\n1.5\n5\n9\n2\n6\n10\n3\n7\n11\n4\n8\n12\n"],
    ["c.npy", npy(Float64Array.from(values), [3, 2, 2])],
    [
      "big-endian.npy",
      npy(new Float32Array(new Uint8Array(swapped).buffer), [3, 4], (header) => header.replace("<", ">")),
    ],
    ["fortran.npy", npy(byColumn, [3, 2, 2], (header) => header.replace("False", "True "))],
    ["no-suffix", npy(Float32Array.from(values), [3, 4])],
    [
      "a.parquet",
      Buffer.concat(encodeParquet([0, 1, 2, 3].map((i) => ({ name: `x${i}`, type: "float64", values: column(i) })))),
    ],
    ["lists.parquet", withLists([0, 4, 8].map((at) => values.slice(at, at + 4)))],
  ])(
    "%s, whole and in parts",
    async (name, bytes) => {
      for (const partitionSize of [undefined, 1])
        expect((await read({ [name]: bytes }, { partitionSize })).values).toEqual(values);
      const outcomes = await fuzz(bytes, (mutated) => read({ [name]: mutated }, { partitionSize: 2 }), 25);
      expect(outcomes.refused).toBeGreaterThan(0);
    },
    600_000,
  );

  test("Parquet keeps large ids exact, and a null is missing", async () => {
    const files = { "a.parquet": withLists([null, [1, 2], [3, null], [5, 6]]) };
    const table = await read(files, { missing: "drop", columns: ["v[1]"] });
    expect(table).toMatchObject({ values: [2, 6], rows: [1, 3], carried: { "v[0]": ["real", Number.NaN, 1, 3, 5] } });
    expect(table.ids[3]).toBe("1152921504606846979");
    expect((await read(files, { missing: "drop", columns: ["v"] })).features).toEqual(["v[0]", "v[1]"]);
  });

  test("files are joined by name, or else by position, and empty ones add nothing", async () => {
    const files = {
      "0.csv": "",
      "1.csv": "x,y\n1,2\n",
      "2.csv": "Y;X\n4;3\n",
      "3.csv": "x,y\n",
      "4.npy": npy(Int8Array.of(5, 6), [1, 2]),
    };
    expect(await read(files)).toMatchObject({ features: ["x", "y"], values: [1, 2, 3, 4, 5, 6], rows: [0, 1, 2] });
  });
});

test("small files share their tasks and their block, and keep their order and labels", async () => {
  const files = Array.from({ length: 300 }, (_, i) => [`${i}.csv`, `id,x,class\nr${i},${i},${i < 299 ? i : "last"}\n`]);
  const task = pointsTask(Object.fromEntries(files));
  const { values, ids, carried, assumed } = await contents(task, await readSet(task));
  expect([values, ids[299], carried.class.slice(-2)]).toEqual([[...files.keys()], "r299", ["298", "last"]]);
  expect(task.items.survey + task.items.parse).toBeLessThan(30);
  expect(assumed).toContainEqual(expect.stringMatching(/^0.csv and 299 more: line 1 was taken for the header/));
});

test("an array of too many rows is refused by its header", async () => {
  const header = npy(new Int8Array(0), [3e9, 1]);
  const task = pointsTask({ "a.npy": header });
  const size = header.length + 3e9;
  task.inputs = async () => [{ name: "a.npy", size }];
  task.open = ({ name }) => ({
    name,
    size,
    async read(start, end) {
      expect(end).toBeLessThanOrEqual(2 ** 16);
      return new Uint8Array(Buffer.concat([header], end).subarray(start));
    },
  });
  expect(await refusal(readSet(task))).toMatch(/a.npy: there are 3,000,000,000 rows, and the limit is 2\^31/);
});

test("dropped rows keep their numbers, in any range of any cut", async () => {
  const isUsable = (row) => row % 3 > 0 && (row < 10 || row > 25);
  const lines = Array.from(
    { length: 40 },
    (_, row) => `r${row},${row},${isUsable(row) ? 0 : ["", "NA", "inf"][row % 3]}`,
  );
  const task = pointsTask({ "a.csv": `id,x,y\n${lines.join("\n")}\n` }, { missing: "drop", partitionSize: 4 });
  const set = await readSet(task);
  const usable = [...lines.keys()].filter(isUsable);
  expect([set.rows, set.points, task.items.parse > 5]).toEqual([40, usable.length, true]);
  expect([...(await loadRowNumbers(task.scratch, set, 3, 11))]).toEqual(usable.slice(3, 11));
  expect([...(await loadPoints(task.scratch, set, 3, 11)).values]).toEqual(
    usable.slice(3, 11).flatMap((row) => [row, 0]),
  );
  const rows = await loadRows(task.scratch, set, 7, 10);
  expect(rows).toEqual({ firstPoint: 4, usable: Uint8Array.of(1, 1, 0), ids: ["r7", "r8", "r9"], labels: [] });
  expect(task.warnings).toEqual([`${40 - usable.length} of 40 rows lack a feature and were left out.`]);
});

test("scaling divides by the population deviation, or by 1, and no cut moves a bit of it", async () => {
  const { scaling } = (await read("1e9,0.1\n1000000002,0.1\n1000000004,0.1\n", { scale: "standard" })).space;
  expect([...scaling.centre, ...scaling.spread]).toEqual([1e9 + 2, 0.1, Math.sqrt(8 / 3), 1]);
  const random = new Random(1);
  const files = {
    "a.npy": npy(
      new Float64Array(600).map(() => random.normal()),
      [200, 3],
    ),
  };
  expect(await read(files, { scale: "standard", partitionSize: 17 })).toEqual(await read(files, { scale: "standard" }));
});

describe("points that are compared with others", () => {
  test.each([
    ["by name", "x,y,t\n1,2,3\n", "y,more,X\n5,9,4\n", { label: ["t"] }],
    ["by names that are numbers", "id,400,410\na,1,2\n", "410,400\n5,4\n", {}],
    ["by position", "x,y\n1,2\n", "4,5\n", {}],
    ["with the same label", "1,2,3\n", "9,4,5\n", { label: ["c0"] }],
    ["without that label", "1,2,3\n", "4,5\n", { label: ["c0"] }],
    ["without that id", "1,2,3\n", "4,5\n", { id: "c0" }],
    ["in the order of --columns", "1,2,3\n", "9,5,4\n", { columns: ["c2", "c1"] }],
  ])("match features %s", async (_, fitted, query, options) => {
    expect(await readLike(fitted, query, options)).toMatchObject({ values: [4, 5], ids: undefined });
  });

  test("take their scaling", async () => {
    const { space } = await readLike("0\n4\n", "100\n", { scale: "standard" });
    expect([...space.scaling.centre, ...space.scaling.spread]).toEqual([2, 2]);
  });

  test("are refused if their features differ", async () => {
    expect(await refusal(readLike("x,y\n1,2\n", "x,z\n1,2\n"))).toMatch(/q.csv: lacks the feature "y".*"x", "z"/);
    expect(await refusal(readLike("1,2\n", "1,2,3\n"))).toMatch(/q.csv: has 3 features.* have 2/);
  });

  test("a truth ignores the options, and keeps a row with a gap", async () => {
    const options = { columns: ["x"], scale: "standard", metric: "cosine", delimiter: ";" };
    const task = pointsTask({}, options, { truth: { "t.csv": "t,r\n0,0\n1,NA\n" } });
    const truth = await contents(task, await readSet(task, { key: "truth", option: "truth" }));
    expect([truth.values, truth.space]).toEqual([[0, 0, 1, Number.NaN], { metric: "euclidean" }]);
  });
});

describe("refusals name the place and the way out", () => {
  const long = (last) => `# note\nx,y\n${"1,2\n".repeat(1200)}${last}\n`;
  const cut = { partitionSize: 300 };

  test.each([
    [long("3,NA"), cut, /a.csv: line 1203, column "y": the value is missing.*--missing drop/],
    [long("3,-inf"), cut, /line 1203, column "y": the value is infinite/],
    [long("3,abc"), { missing: "drop" }, /line 1203, column "y": "abc" is not a number/],
    [long("3"), cut, /line 1203 has 1 column, but the table has 2/],
    [long("0,0"), { metric: "cosine" }, /line 1203: every feature is 0.*--metric euclidean/],
    [long("1.7e308,0"), {}, /line 1203, column "x": 1.7e\+308 is beyond/],
    ["1e-200,2e-200\n0,0\n", {}, /too small to be squared/],
    ["x,y\n", {}, /a.csv: has no rows/],
    ["x,y\n1,NA\nNA,2\n", { missing: "drop" }, /all 2 rows lack a feature/],
    ["a,b\nc,d\n", {}, /has no numeric feature/],
    ["x,y\n1,2\n", { label: ["z"] }, /has no column "z" for --label: it has 2 columns \("x", "y"\)/],
    ["x,y\n1,2\n", { columns: ["x", "X"] }, /--columns: names "x" twice/],
    [{ "a.csv": "x,y\n1,2\n", "b.csv": "x,z\n1,2\n" }, {}, /b.csv: has 2 columns \("x", "z"\), but a.csv has/],
    [{ "a.npy": npy(Float64Array.of(1, Number.NaN), [2]) }, {}, /row 1 \(from 0\), column "c0": the value is missing/],
    [{ "a.npy": npy(Float64Array.of(1), []) }, {}, /holds a single number/],
    [{ "a.npy": npy(new Int8Array(0), [0, 1e12]) }, {}, /1,000,000,000,000 columns, and the limit is 1,048,576/],
    [{ "a.npy": npy(new Int8Array(0), [1e6, 0]) }, {}, /has no numeric feature/],
    [{ "a.parquet": withLists([[1, 2], [3, 4], [5]]) }, {}, /row 2 \(from 0\), column "v": the list has 1 numbers/],
  ])("%#", async (files, options, message) => {
    expect(await refusal(read(files, options))).toMatch(message);
  });

  test("a point at the mean has no cosine once scaled", async () => {
    const task = pointsTask(
      { "a.csv": "1,NA\n0,0\n1,1\n2,2\n" },
      { metric: "cosine", scale: "standard", missing: "drop" },
    );
    expect(await refusal(loadPlaced(task.scratch, await readSet(task)))).toMatch(
      /row 2 \(from 0\): every feature equals/,
    );
  });
});
