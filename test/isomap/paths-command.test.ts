import { describe, expect, test } from "vitest";
import { encodeNpy } from "../../lib/formats/npy.ts";
import { sheafJson } from "../support/cli.ts";
import { temporaryFolder } from "../support/files.ts";
import { expectPlanToMatch } from "../support/plan.ts";
import { bruteLengths, randomEdges, wrongLengths } from "./graphs.ts";
import { runApsp } from "./run-apsp.ts";

function dimacs(vertices, { sources, targets, weights }) {
  const arcs = Array.from(weights, (weight, e) => `a ${sources[e] + 1} ${targets[e] + 1} ${weight}\n`);
  return `c made\np sp ${vertices} ${arcs.length}\n${arcs.join("")}`;
}

function npy(vertices, { sources, targets, weights }, fortran) {
  const matrix = new Float64Array(vertices ** 2).fill(Infinity);
  for (const [e, weight] of weights.entries()) {
    const at = fortran ? targets[e] * vertices + sources[e] : sources[e] * vertices + targets[e];
    matrix[at] = Math.min(matrix[at], weight);
  }
  const bytes = Buffer.concat(encodeNpy(matrix, [vertices, vertices]));
  if (fortran) bytes.write("True ", bytes.indexOf("False"));
  return bytes;
}

function expectedSummary(vertices, edges, directed) {
  const lengths = bruteLengths(vertices, edges, directed).flat();
  const pairs = Array.from(edges.sources, (source, e) => [source, edges.targets[e]]).filter(([a, b]) => a !== b);
  return {
    vertices,
    directed,
    edges: new Set(pairs.map((pair) => String(directed ? pair : pair.sort()))).size,
    components: new Set(bruteLengths(vertices, edges, false).map((row) => row.findIndex(Number.isFinite))).size,
    diameter: expect.closeTo(Math.max(...lengths.filter(Number.isFinite)), 3),
    unreachable: lengths.filter((length) => length === Infinity).length,
  };
}

describe.each([true, false])("directed: %s", (directed) => {
  test.each([
    ["dijkstra", 45, 20, "gr", {}],
    ["dijkstra", 45, 20, "fortran", { precision: "float32" }],
    ["blocked-cb", 45, 12, "gr", { partitioner: "hash" }],
    ["blocked-cb", 45, undefined, "npy", {}],
    ["blocked-im", 45, 13, "fortran", { precision: "float32" }],
    ["squaring", 25, 9, "npy", {}],
    ["floyd-warshall", 10, 4, "gr", {}],
  ])("%s on %i vertices in blocks of %s, from %s", async (solver, vertices, partitionSize, format, more) => {
    const edges = randomEdges(2 * vertices + Number(directed), vertices, Math.round(1.4 * vertices));
    const files =
      format === "gr" ? { "g.gr": dimacs(vertices, edges) } : { "g.npy": npy(vertices, edges, format === "fortran") };
    const { rows, summary } = await runApsp(files, { solver, partitionSize, undirected: !directed, ...more });
    const tolerance = more.precision ? 1e-5 : 1e-13;
    expect(wrongLengths(bruteLengths(vertices, edges, directed), (i, j) => rows[i][j], tolerance)).toEqual([]);
    expect(summary).toMatchObject({ ...expectedSummary(vertices, edges, directed), solver });
    if (solver.startsWith("blocked"))
      expect(summary.iterations).toBe(Math.ceil(vertices / (partitionSize ?? vertices)));
  });
});

test("auto takes dijkstra below n² / 16 distinct arcs", async () => {
  const ring = Array.from({ length: 16 }, (_, v) => `${v},${(v + 1) % 16}\n`);
  const solverOf = async (lines) => (await runApsp({ "g.csv": lines.join("") }, { directed: true })).summary.solver;
  expect(await solverOf([...ring.slice(1), ...ring.slice(1)])).toBe("dijkstra");
  expect(await solverOf(ring)).toBe("blocked-cb");
});

test("squaring stops when nothing changes beyond rounding", async () => {
  const star = Array.from({ length: 40 }, (_, v) => `0,${v + 1}\n`).join("");
  expect((await runApsp({ "g.csv": star }, { solver: "squaring" })).summary.iterations).toBe(2);
  // No shortest path here has over 16 edges, and the limit is 8 rounds.
  const files = { "g.gr": dimacs(200, randomEdges(2, 200, 1000)) };
  expect((await runApsp(files, { solver: "squaring", undirected: true })).summary.iterations).toBeLessThanOrEqual(5);
});

test("--sources gives those rows in that order, also from a full matrix", async () => {
  const edges = randomEdges(4, 30, 900);
  const lengths = bruteLengths(30, edges, true);
  const options = { sources: ["29", "0", "7", "0"] };
  const { rows, summary, warnings } = await runApsp({ "g.npy": npy(30, edges) }, options);
  expect(rows).toEqual([29, 0, 7, 0].map((source) => lengths[source]));
  expect([summary.solver, warnings]).toEqual(["dijkstra", []]);
});

test("weights of 1e-12 are not taken for zero, and one vertex is a graph", async () => {
  expect((await runApsp({ "g.txt": "a b 1e-12\nb c 2e-12\n" })).rows[0]).toEqual([0, 1e-12, 1e-12 + 2e-12]);
  for (const solver of ["dijkstra", "blocked-im"]) {
    expect((await runApsp({ "g.gr": "p sp 1 0\n" }, { solver })).rows).toEqual([[0]]);
  }
});

test.each([
  [{ "g.gr": "p sp 2001 0" }, { solver: "floyd-warshall" }, "stops at 2,000, and the graph has 2,001"],
  [{ "g.gr": "p sp 1025 0" }, { solver: "squaring", partitionSize: 2 }, "Give at least 3"],
  [{ "g.gr": "p sp 6000 0" }, { solver: "blocked-cb", partitionSize: 6000 }, "Lower --partition-size"],
  [{ "g.gr": "p sp 16000000 0" }, {}, "the distances take 2.05 PB"],
  [{ "g.gr": "p sp 16000000 0" }, { sources: ["1"] }, "Raise --task-memory"],
  [{ "g.gr": "p sp 3 0" }, { sources: ["0"] }, 'no vertex "0". They run from 1 to 3'],
  [{ "g.gr": "p sp 3 0" }, { directed: true, undirected: true }, "contradicts --undirected"],
  [{ "g.gr": "p sp 3 0", "h.csv": "1,2\n" }, {}, "only edge lists can be joined"],
])("%j with %j is refused", async (files, options, message) => {
  await expect(runApsp(files, options)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
});

test.each([
  "--solver dijkstra --partition-size 40",
  "--solver blocked-im --partition-size 100",
  "--compute pairs,routes,nearest,centrality --max-distance 2 --partition-size 100",
])("the plan for %s is near the run", async (flags) => {
  const { sources, targets } = randomEdges(1, 400, 1500);
  const cwd = temporaryFolder({ "g.csv": Array.from(sources, (source, e) => `${source},${targets[e]}\n`).join("") });
  const args = ["apsp", "g.csv", ...flags.split(" ")];
  const plan = await sheafJson(["plan", ...args], { cwd });
  const result = await sheafJson([...args, "--out", "out", "--workers", 1], { cwd });
  expectPlanToMatch(plan, result);
  expect(plan.stages.map(({ name }) => name)).toEqual(result.stages.map(({ name }) => name));
});
