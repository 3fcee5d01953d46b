import { expect, test } from "vitest";
import { orient } from "../../functions/isomap/paths/graph/orient.ts";
import { loadEdges, parsePart } from "../../functions/isomap/paths/graph/parts.ts";
import { keys } from "../../functions/isomap/paths/graph/state.ts";
import { loadIds, numberVertices } from "../../functions/isomap/paths/graph/vertices.ts";
import { stages } from "../../functions/isomap/paths/stages.ts";
import { encodeNpy } from "../../lib/formats/npy.ts";
import { openArray } from "../../lib/formats/open-dataset.ts";
import { encodeParquet } from "../../lib/formats/parquet/write.ts";
import { findTwins, idOf, sortIds } from "../../lib/isomap/graph/ids.ts";
import { readWindows, squareOf } from "../../lib/isomap/graph/matrix.ts";
import { fuzz, mutate } from "../support/fuzz.ts";
import { zipOf } from "../support/sources.ts";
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
  const defaults = { compute: ["distances"], solver: "dijkstra", precision: "float64", partitionSize: 1 };
  const task = memoryTask({ [name]: content }, { options: { ...defaults, ...options } });
  let state = {};
  const each = async (name) => {
    const stage = (await stages[name]()).default;
    const results = await Promise.all((await stage.plan(state, task)).map((item) => stage.each(item, state, task)));
    return { stage, results };
  };
  for (const name of ["scanGraph", "unpackMatrix", "surveyMatrix"]) {
    const { stage, results } = await each(name);
    state = { ...state, ...(await stage.gather(results, state, task)) };
    if (!state.isMatrix) break;
  }
  const { results: counts } = await each("parseGraph");
  const { vertices, firstId } = await numberVertices(task, (await task.scratch.load(keys.files))[0], counts.length);
  state = { ...state, firstId, ...(await orient(task, state, vertices, counts)) };
  const id = await loadIds(task, state);
  const found = [];
  for (const [i, part] of (await task.scratch.load(keys.parts)).entries()) {
    const edges = counts[i].isSaved
      ? await loadEdges(task.scratch, i, state)
      : (await parsePart(part, state, task)).edges;
    found.push(
      ...Array.from(edges.weights, (weight, e) => `${id(edges.sources[e])} ${id(edges.targets[e])} ${weight}`),
    );
  }
  return { edges: found.sort().join(", "), directed: state.directed, warnings: task.warnings };
}

const graphMl = (direction, body) => `<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="n" for="node" attr.name="weight" attr.type="double"/><key id="o" for="edge" attr.name="osmid" attr.type="string"/>
<key id="l" for="edge" attr.name="length" attr.type="string"><default>9</default></key>
<graph edgedefault="${direction}"><node id="a &amp; b"><data key="n">3</data></node>
${body}</graph></graphml>`;
const EDGES = `<edge id="0" source="a &amp; b" target="c"><data key="o">77</data><data key="l">2.5</data></edge>
<edge id="0" source="c" target="d" directed="false"/>`;

const MARKET = "%%MatrixMarket matrix coordinate";

test.each([
  ["g.csv", "Weight, Target ,SOURCE\r\n2.5,b,a\r\n0,c,b\r\n", "a b 2.5, b c 0", false],
  ["g.csv", "source,target,rank,distance\n0,1,1,0.5\n", "0 1 0.5", false],
  ["g.csv", "from,to\na,b\n", "a b 1", false],
  ["g.csv", "origin,destination\nABE,ATL\n", "ABE ATL 1", false],
  ["g.csv", "start,a\na,b\n", "a b 1, start a 1", false],
  ["g.csv", "node1,node2\nnode3,node4\n", "node1 node2 1, node3 node4 1", false],
  ["g.csv", "1,2,road,5\n2,3,rail,6\n", "1 2 5, 2 3 6", false],
  ["g.csv", "source,target\n1,2\nsource,target\n2,3\n", "1 2 1, 2 3 1", false],
  ["g.csv", "source,target\n#ai,ml\nml,#nlp\n", "#ai ml 1, ml #nlp 1", false],
  ["g.txt", "# weight target source\n2 b a\n", "a b 2", false],
  [
    "g.jsonl",
    '{"weight": 2, "source": 7, "target": "b"}\n{"source": "7", "target": 8, "weight": 0}\n',
    "7 8 0, 7 b 2",
    false,
  ],
  ["g.csv", ",u,v,cost\n0,5,6,2\n1,6,7,3\n", "5 6 2, 6 7 3", false],
  ["g.csv", 'von;nach;km\n"Ulm; Hbf";NA;1,5\nNA;Köln;2,25\n', "NA Köln 2.25, Ulm; Hbf NA 1.5", false],
  ["g.txt", "% konect\n# snap\n1\t2\n2\t2\n\n2\t3\n", "1 2 1, 2 3 1", false],
  ["g.txt", "1  2  3\r 2 3 inf\r3 4 5\r", "1 2 3, 3 4 5", false],
  ["g.parquet", parquet({ target: ["b"], source: ["a"], weight: Float64Array.of(2) }), "a b 2", false],
  ["g.mtx", `${MARKET} real general\n% note\n\n3 3 2\n1 2 .5\n3 1 0\n`, "1 2 0.5, 3 1 0", true],
  ["g.txt", `\ufeff${MARKET.toUpperCase()} Pattern Symmetric\r\n3 3 2\r\n2 1\r\n3 3\r\n`, "2 1 1", false],
  ["g.txt", "c roads\np sp 3 2\na 1 2 7\nc more\na 3 2 1", "1 2 7, 3 2 1", true],
  [
    "g.npy",
    npy(Float32Array.of(5, 0, Number.NaN, 2, 0, Infinity, 1, 1, 0), [3, 3]),
    "0 1 0, 1 0 2, 2 0 1, 2 1 1",
    true,
  ],
  // Ends and weights
  ["g.csv", "gene_a,gene_b\nTP53,MDM2\n", "TP53 MDM2 1", false],
  ["g.csv", "u,v\nv,w\n", "u v 1, v w 1", false],
  ["g.csv", "source,a\na,target\nsource,target\n", "a target 1, source a 1, source target 1", false],
  ["g.csv", "start_time,end_time,ToNodeID,FromNodeID,Length (m)\n1,2,8,7,3.5\n", "7 8 3.5", false],
  ["g.csv", "edge_id,tail,head,minutes,year\n1,a,b,2.5,1999\n", "a b 2.5", false],
  ["g.csv", "id,parent,minutes\n1,2,2.5\n", "1 2 2.5", false],
  ["g.csv", "from,to,count\na,b,7\n", "a b 1", false],
  ["g.txt", "1 2 1082040961\n2 3 1082155839\n", "1 2 1, 2 3 1", false],
  ["g.csv", "from,to,line,minutes\na,b,1,5.5\n", "a b 5.5", false, { weightColumn: "minutes" }],
  ["g.csv", "x,von,nach\nq,a,b\n", "a b 1", false, { sourceColumn: "von", targetColumn: "nach" }],
  ["g.txt", "7.0 8e+00\n8 1.000000000000000000e+01\n", "7 8 1, 8 10 1", false],
  [
    "g.txt",
    "a b {'name': 'x, \\'weight\\': 1', 'weight': np.float64(4.5)}\nb (0, 1) {}\n",
    "a b 4.5, b (0, 1) 1",
    false,
  ],
  // Direction
  ["g.csv", "a,b,9\nb,a,5\nb,c,1\n", "a b 9, b a 5, b c 1", true],
  ["g.csv", "source,target,rank,distance\n0,1,1,2\n1,0,1,2\n", "0 1 2, 1 0 2", false],
  ["g.txt", "# Directed graph: g\n# FromNodeId\tToNodeId\n0\t1\n", "0 1 1", true],
  ["g.txt", "# Undirected graph: g\n0\t1\n1\t0\n", "0 1 1, 1 0 1", false],
  ["out.g", "% asym unweighted\n% 1 2 2\n1 2\n", "1 2 1", true],
  ["out.g", "% bip unweighted\n1 1\n1 2\n", "L1 R1 1, L1 R2 1", false],
  ["g.csv", "u,v,key,oneway,length\n1,2,0,True,8\n2,3,0,False,4\n3,2,0,False,5\n", "1 2 8, 2 3 4, 3 2 5", true],
  ["g.csv", "u,v,oneway,length\n1,2,yes,8\n2,3,,4\n3,4,-1,5\n", "1 2 8, 2 3 4, 3 2 4, 4 3 5", true],
  ["g.csv", "Source,Target,Type\na,b,Undirected\n", "a b 1", false],
  ["g.csv", "Source,Target,Type\na,b,Directed\n", "a b 1", true],
  [
    "g.csv",
    "id,source,target,cost,reverse_cost\n1,1,2,3,-1\n2,2,3,4,6\n3,1,3,-1,5\n",
    "1 2 3, 2 3 4, 3 1 5, 3 2 6",
    true,
  ],
  ["g.mtx", `${MARKET} pattern symmetric\n2 2 1\n2 1\n`, "1 2 1, 2 1 1", true, { directed: true }],
  ["g.graphml", graphMl("directed", EDGES), "a & b c 2.5, c d 9, d c 9", true],
  ["g.xml", graphMl("undirected", EDGES), "a & b c 2.5, c d 9", false],
  // Dense matrices
  ["g.npy", npy(Uint8Array.of(0, 0, 1, 0, 0, 0, 0, 0, 0), [3, 3]), "0 2 1", true],
  ["g.npy", npy(Uint8Array.of(0, 0, 1, 0), [2, 2]), "0 1 0, 1 0 1", true, { zeros: "edge" }],
  ["g.npy", npy(Float32Array.of(0, 0, 1, Infinity, 0, 0, 0, 0, 0), [3, 3]), "0 2 1", true, { zeros: "none" }],
  ["g.txt", "0 1 0 0\n0 0 2 0\n0 0 0 3\n4 0 0 0\n", "0 1 1, 1 2 2, 2 3 3, 3 0 4", true],
  ["g.csv", ",Ulm,Ayr\nUlm,0,2\nAyr,,0\n", "Ulm Ayr 2", true],
  ["g.csv", "sep=;\nMiles;;\n;ULM;AYR\nUlm;0;2,5\nAyr;3;0\n", "Ayr Ulm 3, Ulm Ayr 2.5", true],
  ["g.csv", ",0,1\n0,0,2\n1,3,0\n", "0 1 2, 1 0 3", true],
  ["g.txt", '"X7" "New.York"\n"7" 0 2\n"New York" 3 0\n', "7 New York 2, New York 7 3", true],
  ["g.parquet", parquet({ b: Float64Array.of(0, 0), a: Float64Array.of(4, 0), at: ["b", "a"] }), "b a 4", true],
  ["g.mtx", "%%MatrixMarket matrix array real general\n2 2\n0\n3\n0\n0\n", "2 1 3", true],
  ["g.mtx", "%%MatrixMarket matrix array real symmetric\n3 3\n0\n3\n0\n0\n4\n0\n", "1 2 3, 2 1 3, 2 3 4, 3 2 4", false],
])("%s, case %#", async (name, content, edges, directed, options = {}) => {
  expect(await read(name, content, options)).toEqual({ edges, directed, warnings: [] });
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
  ["g.mtx", `${MARKET} real general\n2 2 1\n%\n1 3 1\n`, 'line 4, column "column": column 3 is out of range'],
  ["g.mtx", `${MARKET} real general\n2 3 0\n`, "has shape (2, 3)"],
  ["g.mtx", `${MARKET} real general\n1e12 1e12 0\n`, "may have from 1 to 16,777,215"],
  ["g.mtx", `${MARKET} complex hermitian\n2 2 0\n`, "must be real, integer or pattern"],
  ["g.csv", "from,to,line,minutes\na,b,1,5.5\n", 'any of "line", "minutes". Name the lengths with --weight-column'],
  ["g.csv", "protein1,protein2,combined_score\na,b,900\n", "grows with closeness"],
  ["g.csv", "1,2\n2,1\n2,3\n3,4\n4,5\n5,6\n6,7\n7,8\n", "25% of the edges are listed both ways"],
  ["g.csv", "u,v,oneway\n1,2,maybe\n", 'line 2, column "oneway": "maybe" does not say'],
  ["g.csv", ",a,b\nb,0,2\na,3,0\n", 'line 2: the row is named "b", and its column "a"'],
  ["g.csv", ",a,b\na,0,2\nb,-3,0\n", 'line 3, column "a": the weight -3 is negative'],
  ["g.txt", "a b {}\nNew York b {}\n", "line 2"],
  ["g.graphml", graphMl("directed", EDGES.replace("2.5", "-1")), 'line 6, column "length": the weight -1'],
  ["g.graphml", graphMl("directed", EDGES).slice(0, -12), "not sound XML"],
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

test("a 0 that joins two equal rows is an edge, and any other is not", async () => {
  const places = [1, 1, 4, 6, 9];
  const distances = Float64Array.from(places.flatMap((a) => places.map((b) => Math.abs(a - b))));
  expect((await read("g.npy", npy(distances, [5, 5]))).edges).toContain("0 1 0");
  distances[4] = 7;
  expect((await read("g.npy", npy(distances, [5, 5]))).edges).not.toContain("0 1 0");
});

test.each([
  ["csr", { indptr: [0, 1, 1, 2], indices: [1, 0] }],
  ["csc", { indptr: [0, 1, 2, 2], indices: [2, 0], data: [5, 0] }],
  ["coo", { row: [0, 2], col: [1, 0] }],
])("SciPy's %s matrix is directed, and a stored 0 is an edge", async (layout, arrays) => {
  const members = Object.entries({ shape: [3, 3], data: [0, 5], ...arrays }).map(([name, values]) => [
    `${name}.npy`,
    npy(Int32Array.from(values), [values.length]),
  ]);
  const archive = await zipOf({ ...Object.fromEntries(members), "format.npy": `\x93NUMPY ${layout}` });
  expect((await runApsp({ "g.npz": archive }, { partitionSize: 1, solver: "dijkstra" })).rows).toEqual([
    [0, 0, Infinity],
    [Infinity, 0, Infinity],
    [5, 5, 0],
  ]);
});

test("a node of GraphML without edges is a vertex", async () => {
  expect((await runApsp({ "g.graphml": graphMl("directed", '<edge source="c" target="d"/>') })).ids).toEqual([
    "a & b",
    "c",
    "d",
  ]);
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
  expect([findTwins(["007", "x", "7"].map(idOf)), findTwins(["07", "8"].map(idOf))]).toEqual([[7, "007"], undefined]);
});

test("files are joined by id, a loop keeps its vertex, and the least repeat wins", async () => {
  const [a, b] = ["9007199254740993", "9007199254740992"];
  const files = {
    "a.csv": `${a},5,4\n5,${a},3\n70,70,1\n`,
    "b.parquet": parquet({ u: [b], v: ["5"], w: Float64Array.of(0) }),
    "c.csv": "",
  };
  const { ids, rows, summary } = await runApsp(files, { partitionSize: 3, undirected: true });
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
  ["g.graphml", graphMl("directed", EDGES)],
  ["g.csv", ",a,b,c\na,0,1,2\nb,1,0,inf\nc,2,3,0\n"],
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
