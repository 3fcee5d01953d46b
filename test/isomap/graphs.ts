import { Random } from "../../lib/random.ts";

/** A seeded multigraph with loops, zero weights and ties. */
export function randomEdges(seed, vertices, count) {
  const random = new Random(seed);
  const ends = () => Uint32Array.from({ length: count }, () => random.below(vertices));
  const weight = () => (seed % 2 ? random.below(4) : 10 * random.uniform());
  return { sources: ends(), targets: ends(), weights: Float64Array.from({ length: count }, weight) };
}

/** All lengths, by relaxing every edge until nothing changes. */
export function bruteLengths(vertices, { sources, targets, weights }, directed) {
  return Array.from({ length: vertices }, (_, source) => {
    const row = new Array(vertices).fill(Infinity);
    row[source] = 0;
    for (let changed = true; changed; ) {
      changed = false;
      const relax = (from, to, weight) => {
        changed ||= row[from] + weight < row[to];
        row[to] = Math.min(row[to], row[from] + weight);
      };
      for (let e = 0; e < sources.length; e++) {
        relax(sources[e], targets[e], weights[e]);
        if (!directed) relax(targets[e], sources[e], weights[e]);
      }
    }
    return row;
  });
}

/** Turns the rows of a matrix of edge weights into all lengths, in place. */
export function floydWarshall(rows) {
  for (const [via, onward] of rows.entries()) {
    for (const row of rows) for (let j = 0; j < row.length; j++) row[j] = Math.min(row[j], row[via] + onward[j]);
  }
  return rows;
}

/** The entries of `found(source, target)` that differ from `expected` by more than rounding. */
export function wrongLengths(expected, found, tolerance = 1e-13) {
  const wrong = [];
  for (const [i, row] of expected.entries()) {
    for (const [j, length] of row.entries()) {
      const value = found(i, j);
      if (value !== length && !(Math.abs(value / length - 1) <= tolerance)) wrong.push({ i, j, length, value });
    }
  }
  return wrong.slice(0, 3);
}
