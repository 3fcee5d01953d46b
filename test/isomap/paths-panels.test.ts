import { describe, expect, test } from "vitest";
import { buildGraph } from "../../lib/isomap/graph/build.ts";
import { contract } from "../../lib/isomap/paths/hierarchy.ts";
import { localityOrder, permuteGraph } from "../../lib/isomap/paths/order.ts";
import { hierarchySolver, panelSolver } from "../../lib/isomap/paths/panels.ts";
import { Random } from "../../lib/random.ts";
import { bruteLengths, randomEdges, wrongLengths } from "./graphs.ts";

const solvers = {
  sweeps: (graph) => panelSolver(graph),
  hierarchy: (graph, directed) => hierarchySolver(contract(graph, directed, 1e9, 1e9)),
};

function* cases() {
  for (let seed = 0; seed < 60; seed++) {
    const [vertices, directed] = [5 + ((seed * 7) % 90), seed % 4 < 2];
    const edges = randomEdges(seed, vertices, 3 + Math.ceil(vertices * [0.6, 1.5, 4][seed % 3]));
    const graph = buildGraph(vertices, edges, directed);
    yield { random: new Random(seed), vertices, directed, graph, lengths: bruteLengths(vertices, edges, directed) };
  }
}

describe.each(Object.entries(solvers))("%s", (_name, open) => {
  test("gives brute force's lengths from any sources, and infinity in spare lanes", () => {
    for (const { random, vertices, directed, graph, lengths } of cases()) {
      const solver = open(graph, directed);
      for (const lanes of [16, 1, 7]) {
        const sources = Array.from({ length: lanes }, () => random.below(vertices));
        const first = lanes === 7 ? random.below(vertices) : 0;
        const panel = solver.from(sources, first);
        const rows = Array.from({ length: 16 }, (_, lane) => lengths[sources[lane]] ?? lengths.map(() => Infinity));
        const needed = rows.map((row) => row.slice(first));
        expect(wrongLengths(needed, (lane, v) => panel[16 * (first + v) + lane])).toEqual([]);
      }
    }
  });

  test("joins sources outside the graph to their seeds", () => {
    for (const { random, vertices, directed, graph, lengths } of cases()) {
      const seeds = {
        k: 3,
        vertices: Uint32Array.from({ length: 30 }, () => random.below(vertices)),
        lengths: Float64Array.from({ length: 30 }, () => random.uniform()),
      };
      const through = (i, v) => seeds.lengths[i] + lengths[seeds.vertices[i]][v];
      const rows = Array.from({ length: 10 }, (_, lane) =>
        lengths.map((_, v) => Math.min(...[0, 1, 2].map((i) => through(3 * lane + i, v)))),
      );
      const panel = open(graph, directed).fromSeeds(seeds);
      expect(wrongLengths(rows, (lane, v) => panel[16 * v + lane])).toEqual([]);
    }
  });
});

test("a graph without small separators gets no hierarchy", () => {
  expect(contract(buildGraph(3000, randomEdges(2, 3000, 15000), false), false, 3000, 1e9)).toBeUndefined();
});

test("the locality order of a shuffled path is runs of the path", () => {
  const random = new Random(1);
  const path = Uint32Array.from({ length: 200 }, (_, v) => v).sort(() => random.uniform() - 0.5);
  const edges = { sources: path.subarray(1), targets: path.subarray(0, -1), weights: new Float64Array(199).fill(1) };
  const graph = buildGraph(200, edges, false);
  const order = localityOrder(graph);
  expect(order.toSorted()).toEqual(path.toSorted());
  const solver = panelSolver(permuteGraph(graph, order));
  for (let first = 0; first < 200; first += 16) {
    const run = solver.from([first]).filter((_, at) => at % 16 === 0 && at >> 8 === first >> 4);
    expect(Math.max(...run)).toBeLessThan(16);
  }
});
