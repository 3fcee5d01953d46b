import { expect, test } from "vitest";
import { Layout } from "../../lib/isomap/paths/layout.ts";
import { Workspace } from "../../lib/isomap/paths/min-plus.ts";
import { Random } from "../../lib/random.ts";
import { bruteLengths, floydWarshall, randomEdges, wrongLengths } from "./graphs.ts";

function expectClosed(size, edges, directed, expected = bruteLengths(size, edges, directed)) {
  const side = 8 * Math.ceil(size / 8);
  for (const [precision, tolerance] of [
    ["float64", 1e-13],
    ["float32", 1e-5],
  ]) {
    const workspace = new Workspace(side, precision, 1);
    const block = workspace.values(0).fill(Infinity);
    const lower = (i, j, weight) => {
      block[i * side + j] = Math.min(block[i * side + j], weight);
    };
    for (let v = 0; v < size; v++) lower(v, v, 0);
    for (const [e, weight] of edges.weights.entries()) {
      lower(edges.sources[e], edges.targets[e], weight);
      if (!directed) lower(edges.targets[e], edges.sources[e], weight);
    }
    workspace.close(workspace.block(0), size, !directed);
    expect(wrongLengths(expected, (i, j) => block[i * side + j], tolerance)).toEqual([]);
  }
}

test.each([1, 7, 8, 9, 41, 530])("closing a block of %i gives brute force's lengths", (size) => {
  for (const directed of [true, false]) expectClosed(size, randomEdges(2 * size, size, 2 * size), directed);
});

const random = new Random(5);
const FULL_GRAPHS = {
  "few edges are shortest paths": () => 1 + 99 * random.uniform(),
  "lengths tie, and some are zero": () => random.below(200),
  "most edges are shortest paths": () => 1 + 1.3 * random.uniform(),
  "the last vertices have most of the useful edges": (i, j) => 1 + (Math.max(i, j) > 275 ? 1.3 : 99) * random.uniform(),
};

test.each(Object.keys(FULL_GRAPHS))("closing a full graph where %s", (kind) => {
  const size = 301;
  for (const directed of [true, false]) {
    const [sources, targets] = [[], []];
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < (directed ? size : i); j++) {
        sources.push(i);
        targets.push(j);
      }
    }
    const edges = { sources, targets, weights: sources.map((i, e) => FULL_GRAPHS[kind](i, targets[e])) };
    const lengths = Array.from({ length: size }, (_, i) => new Float64Array(size).fill(Infinity).fill(0, i, i + 1));
    for (const [e, weight] of edges.weights.entries()) {
      if (sources[e] !== targets[e]) lengths[sources[e]][targets[e]] = weight;
      if (!directed) lengths[targets[e]][sources[e]] = weight;
    }
    expectClosed(size, edges, directed, floydWarshall(lengths));
  }
});

test.each([true, false])(
  "multi-diagonal deals evenly and spreads a pivot row, and hash does not (directed: %s)",
  (directed) => {
    const grid = { vertices: 262_144, blockSize: 4096, directed, precision: "float64" };
    const [even, hashed] = ["multi-diagonal", "hash"].map((partitioner) => new Layout({ ...grid, partitioner }));
    for (const layout of [even, hashed]) {
      const names = layout.bundles.flatMap(({ blocks }) => blocks.map(({ row, column }) => `${row} ${column}`));
      expect([names.length, new Set(names).size]).toEqual(directed ? [4096, 4096] : [2080, 2080]);
    }
    expect(even.blocksPerTask()).toEqual({ min: 2, max: 2 });
    expect(hashed.blocksPerTask().max).toBeGreaterThan(4);
    const inFirstRow = even.partitions.filter((bundles) => bundles.some(({ blocks }) => blocks[0].row === 0));
    expect(inFirstRow.length).toBeGreaterThanOrEqual(32);
  },
);
