import { expect, test } from "vitest";
import { parsePart } from "../../functions/isomap/paths/graph/parts.ts";
import { keys } from "../../functions/isomap/paths/graph/state.ts";
import scan from "../../functions/isomap/paths/stages/scan-graph.ts";
import { encodeNpy } from "../../lib/formats/npy.ts";
import { openArray } from "../../lib/formats/open-dataset.ts";
import { encodeParquet } from "../../lib/formats/parquet/write.ts";
import { findTwins, idOf, sortIds } from "../../lib/isomap/graph/ids.ts";
import { readWindows, squareOf } from "../../lib/isomap/graph/matrix.ts";
import { fuzz, mutate } from "../support/fuzz.ts";
import { memoryTask } from "../support/task.ts";
import { runApsp } from "./run-apsp.ts";

const npy = (values, shape) => Buffer.concat(encodeNpy(values, shape));
const parquet = (columns) =>
  Buffer.concat(
    encodeParquet(
      Object.entries(columns).map(([name, values]) => ({
        name,
        values,
        type: Array.isArray(values) ? "string" : "float64",
      })),
    ),
  );

/** The edges of one file as "source target weight", read in parts of a line or two. */
async function read(name, content, options = {}) {
  const defaults = { solver: "dijkstra", precision: "float64", partitionSize: 1 };
  const task = memoryTask({ [name]: content }, { options: { ...defaults, ...options } });
  const scans = await Promise.all((await scan.plan({}, task)).map((item) => scan.each(item, {}, task)));
  const { directed } = await scan.gather(scans, {}, task);
  const found = [];
  for (const part of await task.scratch.load(keys.parts)) {
    const { edges, ids } = await parsePart(part, task);
    const id = (vertex) => ids?.[vertex] ?? vertex;
    found.push(
      ...Array.from(edges.weights, (weight, e) => `${id(edges.sources[e])} ${id(edges.targets[e])} ${weight}`),
    );
  }
  return { edges: found.join(", "), directed, warnings: task.warnings };
}

const MARKET = "%%MatrixMarket matrix coordinate";

test.each([
  ["g.csv", "Weight, Target ,SOURCE\r\n2.5,b,a\r\n0,c,b\r\n", "a b 2.5, b c 0", false],
  ["g.csv", "source,target,rank,distance\n0,1,1,0.5\n", "0 1 0.5", false],
  ["g.csv", "from,to\na,b\n", "a b 1", false],
  ["g.csv", "origin,destination\nABE,ATL\n", "ABE ATL 1", false],
  ["g.csv", "start,a\na,b\n", "start a 1, a b 1", false],
  ["g.csv", "node1,node2\nnode3,node4\n", "node1 node2 1, node3 node4 1", false],
  ["g.csv", "1,2,road,5\n2,3,rail,6\n", "1 2 5, 2 3 6", false],
  ["g.csv", "source,target\n1,2\nsource,target\n2,3\n", "1 2 1, 2 3 1", false],
  ["g.csv", "source,target\n#ai,ml\nml,#nlp\n", "#ai ml 1, ml #nlp 1", false],
  ["g.txt", "# weight target source\n2 b a\n", "a b 2", false],
  [
    "g.jsonl",
    '{"weight": 2, "source": 7, "target": "b"}\n{"source": "7", "target": 8, "weight": 0}\n',
    "7 b 2, 7 8 0",
    false,
  ],
  ["g.csv", ",u,v,cost\n0,5,6,2\n1,6,7,3\n", "5 6 2, 6 7 3", false],
  ["g.csv", 'von;nach;km\n"Ulm; Hbf";NA;1,5\nNA;Köln;2,25\n', "Ulm; Hbf NA 1.5, NA Köln 2.25", false],
  ["g.txt", "% konect\n# snap\n1\t2\n2\t2\n\n2\t3\n", "1 2 1, 2 3 1", false],
  ["g.txt", "1  2  3\r 2 3 inf\r3 4 5\r", "1 2 3, 3 4 5", false],
  ["g.parquet", parquet({ target: ["b"], source: ["a"], weight: Float64Array.of(2) }), "a b 2", false],
  ["g.mtx", `${MARKET} real general\n% note\n\n3 3 2\n1 2 .5\n3 1 0\n`, "0 1 0.5, 2 0 0", true],
  ["g.txt", `\ufeff${MARKET.toUpperCase()} Pattern Symmetric\r\n3 3 2\r\n2 1\r\n3 3\r\n`, "1 0 1", false],
  ["g.txt", "c roads\np sp 3 2\na 1 2 7\nc more\na 3 2 1", "0 1 7, 2 1 1", true],
  [
    "g.npy",
    npy(Float32Array.of(5, 0, Number.NaN, 2, 0, Infinity, 1, 1, 0), [3, 3]),
    "0 1 0, 1 0 2, 2 0 1, 2 1 1",
    true,
  ],
])("%s, case %#", async (name, content, edges, directed) => {
  expect(await read(name, content)).toEqual({ edges, directed, warnings: [] });
});

test("--unweighted reads no weight", async () => {
  expect((await read("g.csv", "source,target,weight\na,b,-1\nb,c,x\n", { unweighted: true })).edges).toBe(
    "a b 1, b c 1",
  );
  expect((await read("g.npy", npy(Float64Array.of(0, -3, Infinity, 0), [2, 2]), { unweighted: true })).edges).toBe(
    "0 1 1",
  );
});

const rows = "1,2,3\n".repeat(50);

test.each([
  ["g.csv", `source,target,weight\n${rows}1,2,-1\n`, 'line 52, column "weight": the weight -1 is negative'],
  ["g.csv", `${rows}1,2,NaN\n`, 'line 51, column "c2": the weight is missing'],
  ["g.csv", `${rows}1,2,far\n`, 'line 51, column "c2": "far" is not a number'],
  ["g.csv", `${rows}1,2,1e308\n`, "Write inf"],
  ["g.csv", `${rows}1,2\n`, "line 51 has 2 columns"],
  ["g.csv", `${rows}1,,3\n`, 'line 51, column "c1": the vertex is missing'],
  ["g.csv", "a,b,weight,n\n1,2,road,1\n2,3,rail,1\n", "use --unweighted"],
  ["g.csv", "1\n2\n", "has one column"],
  ["g.csv", "source,weight\na,2\n", "has one column of vertices"],
  ["g.csv", "source,target\n", "holds no edges"],
  ["g.csv", "", "holds no edges"],
  ["g.parquet", parquet({ a: ["x", null], b: ["y", "z"] }), 'row 1 (from 0), column "a": the vertex is missing'],
  ["g.mtx", `${MARKET} real general\n2 2 3\n1 2 1\n`, "line 2 declares 3 entries, but 1 follow"],
  ["g.mtx", `${MARKET} real general\n2 2 1\n%\n1 3 1\n`, 'line 4, column "target": vertex 3 is out of range'],
  ["g.mtx", `${MARKET} real general\n2 3 0\n`, "2 by 3"],
  ["g.mtx", `${MARKET} real general\n1e12 1e12 0\n`, "may have from 1 to 16,777,215"],
  ["g.mtx", `${MARKET} complex hermitian\n2 2 0\n`, "A graph is real, integer or pattern"],
  ["g.mtx", "%%MatrixMarket matrix array real general\n1 1\n0\n", "coordinate form"],
  ["g.gr", "p sp 2 1\ne 1 2 1\n", 'line 2: "e 1 2 1" should be "a SOURCE TARGET WEIGHT"'],
  ["g.gr", "p tw 2 1\n1 2\n", "p sp VERTICES ARCS"],
  ["g.npy", npy(new Float64Array(6), [2, 3]), "has shape (2, 3)"],
  ["g.npy", npy(Int16Array.of(0, 1, -4, 0), [2, 2]), "entry [1, 0]: the weight -4 is negative"],
])("%s is refused, case %#", async (name, content, message) => {
  await expect(read(name, content)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
});

test("float32 refuses a weight that would round to zero", async () => {
  await expect(read("g.csv", "1,2,1e-60\n", { precision: "float32" })).rejects.toThrow("Use --precision float64");
});

test.each([
  ["g.csv", "source,target,cost\na,b,3\n", 'every edge counts 1. To use column "cost"', {}],
  ["g.npy", npy(Uint8Array.of(0, 0, 1, 0, 0, 0, 0, 0, 0), [3, 3]), "0, which is an edge", {}],
  ["g.mtx", `${MARKET} pattern symmetric\n2 2 1\n2 1\n`, "lists each edge once", { directed: true }],
])("%s may not mean what it says, case %#", async (name, content, message, options) => {
  expect((await read(name, content, options)).warnings).toEqual([expect.stringContaining(message)]);
});

test("ids are ordered by value if all are integers, and otherwise by UTF-8 bytes", () => {
  const sorted = (...ids) => sortIds(ids.map(idOf)).map(String);
  expect(sorted("10", "9", "0")).toEqual(["0", "9", "10"]);
  expect(sorted("9007199254740993", "10", "-3", "9007199254740992")).toEqual([
    "-3",
    "10",
    "9007199254740992",
    "9007199254740993",
  ]);
  expect(sorted("😀", "ｚ", "a", "B", "9", "10")).toEqual(["10", "9", "B", "a", "ｚ", "😀"]);
  expect(findTwins(["K\u00f6ln", "Ulm", "ko\u0308ln"])).toEqual(["K\u00f6ln", "ko\u0308ln"]);
  expect([findTwins(["7.0", "x", "7"].map(idOf)), findTwins(["07", "8"].map(idOf))]).toEqual([[7, "7.0"], undefined]);
});

test("files are joined by id, a loop keeps its vertex, and the least repeat wins", async () => {
  const [a, b] = ["9007199254740993", "9007199254740992"];
  const files = {
    "a.csv": `${a},5,4\n5,${a},3\n70,70,1\n`,
    "b.parquet": parquet({ u: [b], v: ["5"], w: Float64Array.of(0) }),
    "c.csv": "",
  };
  const { ids, rows, summary } = await runApsp(files, { partitionSize: 3 });
  expect(ids).toEqual(["5", "70", b, a]);
  expect(rows[3]).toEqual([3, Infinity, 3, 0]);
  expect(summary).toMatchObject({ edges: 2, components: 2, unreachable: 6 });
});

test("a narrow window of a wide matrix is read row by row", async () => {
  const vertices = 100_000;
  const array = await openArray(
    { name: "g.bin", file: { name: "g.bin", size: 8 * vertices ** 2 } },
    (file) => ({
      ...file,
      async read(start, end) {
        expect(end - start).toBeLessThanOrEqual(2 ** 16);
        return new Uint8Array(new Float64Array((end - start) / 8).map((_, i) => start / 8 + i).buffer);
      },
    }),
    { raw: { shape: [vertices, vertices], dtype: "float64", littleEndian: true } },
  );
  const windows = readWindows(await squareOf(array), { from: 7, to: 9 }, { from: 8, to: 10 }, { precision: "float64" });
  expect([...(await windows.next()).value.weights]).toEqual([700_008, 700_009, Infinity, 800_009]);
});

test.each([
  ["g.csv", 'source,target,weight\n"a,1",b,2.5\nb,7,0\n7,9007199254740993,1e-3\n'],
  ["g.mtx", `${MARKET} real symmetric\n% note\n4 4 3\n2 1 .5\n3 1 2\n4 4 1\n`],
  ["g.gr", "c roads\np sp 4 3\na 1 2 7\na 3 2 1\na 4 1 9\n"],
  ["g.npy", npy(Float64Array.of(0, 1, 2, 3, 0, Infinity, 1, 1, 0), [3, 3])],
  ["g.parquet", parquet({ source: ["a", "b"], target: ["b", "c"], weight: Float64Array.of(2, 3) })],
])("a damaged %s is read or refused", async (name, content) => {
  const { refused } = await fuzz(content, (bytes) => read(name, bytes, { partitionSize: undefined }), 80);
  expect(refused).toBeGreaterThan(10);
});

test("a Parquet column that has lost its name is refused", async () => {
  const file = parquet({ source: ["a", "b"], target: ["b", "c"], weight: Float64Array.of(2, 3) });
  await expect(read("g.parquet", mutate(file, 260))).rejects.toThrow("a column has no name");
});
