import { expect, test } from "vitest";
import { batchFrom } from "../../functions/isomap/embed/batch.ts";
import { isomapOptions } from "../../functions/isomap/embed/options.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import { plateauOf } from "../../lib/isomap/embed/curve.ts";
import { advance, blockWidth, startIterating } from "../../lib/isomap/embed/eigen.ts";
import { mergeMoments, momentsOf, procrustesError } from "../../lib/isomap/embed/procrustes.ts";
import { SquaredProduct } from "../../lib/isomap/embed/product.ts";
import { symmetricEigen } from "../../lib/isomap/embed/spectrum.ts";
import { Chunker, decodeChunk, encodeChunk, stripsOfBlock } from "../../lib/isomap/embed/strips.ts";
import { eulerRoll } from "../../lib/isomap/roll.ts";
import { Random } from "../../lib/random.ts";
import { memoryTask } from "../support/task.ts";
import { distances, expectClose, sheet } from "./embed-support.ts";

const tail = (count, top) => Array.from({ length: count }, (_, i) => top / (i + 1));

test.each([
  ["repeated values beside larger negative ones", [400, 400, 44, 44, -100, -100, ...tail(60, 5)], 4],
  ["negative values that outnumber the block", [10, 4, ...tail(30, -0.5).map((value) => value - 6), ...tail(40, 1)], 2],
  ["a rank below what is wanted", [3, ...Array(50).fill(0)], 3],
  ["a flat spectrum, which restarts the basis", Array.from({ length: 160 }, (_, i) => 1 - i / 160), 2],
])("both eigensolvers find %s", (_, spectrum, wanted) => {
  for (const method of ["lanczos", "power"]) {
    const problem = {
      size: spectrum.length,
      wanted,
      width: blockWidth(wanted, method),
      centred: false,
      method,
      tolerance: 1e-9,
    };
    let step = { next: startIterating(problem) };
    for (let pass = 0; step.next && pass < 600; pass++) {
      step = advance(
        step.next,
        step.next.block.map((vector) => vector.map((entry, i) => entry * spectrum[i])),
      );
    }
    const { converged, values, vectors } = step.estimate;
    expect(converged).toBe(true);
    expectClose(values, spectrum.toSorted((a, b) => b - a).slice(0, wanted), 1e-9);
    for (const [j, vector] of vectors.entries()) {
      expect(Math.hypot(...vector.map((entry, i) => entry * (spectrum[i] - values[j])))).toBeLessThan(2e-9 * values[0]);
    }
  }
});

test("strips that chunks cut anywhere multiply as the whole squared matrix does", () => {
  const g = distances(sheet(150));
  const random = new Random(1);
  const vectors = new Float64Array(150 * 4).map(() => random.normal());
  const product = new SquaredProduct(vectors, 4);
  const take = (chunks) => {
    for (const chunk of chunks)
      for (const strip of decodeChunk(new Uint8Array(Buffer.concat(encodeChunk(chunk))), "float64")) product.add(strip);
  };
  const chunker = new Chunker("float64", 128 * 131);
  for (let source = 0; source < 150; source += 37) {
    const rows = g.slice(source, source + 37);
    for (const strip of stripsOfBlock({
      source,
      vertex: 0,
      rows: rows.length,
      columns: 150,
      values: Float64Array.from(rows.flat()),
    }))
      take(chunker.add(strip));
  }
  take(chunker.flush());
  const expected = g.map((row) =>
    [0, 1, 2, 3].map((j) => row.reduce((sum, length, i) => sum + length ** 2 * vectors[4 * i + j], 0)),
  );
  expectClose([...product.result()], expected, 1e-13);
});

test("the Procrustes error ignores similarity, and is 1 − cos² for a stretched square", () => {
  const square = Float64Array.of(1, 1, 1, -1, -1, 1, -1, -1);
  const mirrored = square.map((_, i) => 1e6 + 3 * square[i ^ 1]);
  expect(procrustesError(momentsOf(square, mirrored, 2))).toBeCloseTo(0, 9);
  const stretched = square.map((value, i) => (i & 1 ? value : 2 * value));
  const halves = [
    [0, 2],
    [2, 8],
  ].map(([from, to]) => momentsOf(square.subarray(from, to), stretched.subarray(from, to), 2));
  expect(procrustesError(mergeMoments(...halves))).toBeCloseTo(0.1, 12);
  expect(procrustesError(momentsOf(square, new Float64Array(8), 2))).toBeNull();
});

test("the roll's points are the integrals that define it", () => {
  const { points, truth } = eulerRoll(5, 1);
  for (let i = 0; i < 5; i++) {
    const step = truth[2 * i] / 4000;
    const integral = (f) =>
      Array.from({ length: 4000 }, (_, j) => f(((j + 0.5) * step) ** 2) * step).reduce((a, b) => a + b);
    expectClose(
      [...points.subarray(3 * i, 3 * i + 3)],
      [integral(Math.sin), integral(Math.cos), truth[2 * i + 1]],
      1e-6,
    );
  }
});

test("the plateau is the first size that doubling hardly improves", () => {
  const curve = (...errors) => errors.map((error, i) => ({ size: 100 << i, error }));
  expect([plateauOf(curve(1, 0.5, 0.46, 0.1)), plateauOf(curve(1, 0.5, 0.44))]).toEqual([200, null]);
});

test("a matrix that the disk cannot hold is refused before any work, and landmarks are not", async () => {
  const settle = (options) => {
    const task = memoryTask(
      {},
      { options: resolveOptions(isomapOptions, options), freeScratchBytes: async () => 50e9 },
    );
    return batchFrom({ input: { rows: 200_000, points: 200_000 }, route: "graph" }, 200_000, task);
  };
  await expect(settle({})).rejects.toThrow(/need 160 GB of disk, and 50 GB is free.*--method landmark/);
  await expect(settle({ method: "landmark" })).resolves.toMatchObject({ batch: 200_000 });
});

test.each([1, 2, 3, 30])(
  "eigenpairs of size %i rebuild their matrix, also if it is singular, tiny or diagonal",
  (size) => {
    const entries = [
      (i, j) => Math.sin(i * j + i + j),
      (i, j) => 1e-120 * (i + 1) * (j + 1),
      (i, j) => (i === j ? i % 3 : 0),
    ];
    for (const entry of entries) {
      const matrix = Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));
      const { values, vectors } = symmetricEigen(matrix);
      const rebuilt = (weights) =>
        matrix.map((row, i) => row.map((_, j) => vectors.reduce((sum, q, k) => sum + weights[k] * q[i] * q[j], 0)));
      expectClose(rebuilt(values), matrix, 1e-12);
      expectClose(
        rebuilt(values.map(() => 1)),
        matrix.map((row, i) => row.map((_, j) => Number(i === j))),
        1e-12,
      );
    }
  },
);
