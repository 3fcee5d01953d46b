import { expect, test } from "vitest";
import { cutPoints } from "../../../functions/fit/read/partitions.ts";
import { encodeNpy } from "../../../lib/formats/npy.ts";
import { byPoint, indices, openEnsemble } from "./support.ts";

const MEMORY = 1769 * 2 ** 20;
const counting = (shape, first = 0) =>
  Buffer.concat(
    encodeNpy(
      new Float32Array(shape.reduce((a, b) => a * b)).map((_, i) => first + i),
      shape,
    ),
  );

test("a lone array's runs are its first axis, unless others are named", async () => {
  const files = { "a.npy": counting([2, 3, 2]) };
  const plain = await openEnsemble(files);
  expect(plain.ensemble).toMatchObject({ dimensions: ["dim_1", "dim_2"], shape: [3, 2], runs: 2, sampleBytes: 4 });
  expect(await plain.all()).toEqual([0, 1, 2, 3, 4, 5].map((i) => [i, i + 6]));
  const pooled = await openEnsemble(files, { runDim: ["dim_0", "dim_2"], select: ["dim_1=1:3"] });
  expect(await pooled.all()).toEqual([
    [2, 3, 8, 9],
    [4, 5, 10, 11],
  ]);
  const whole = await openEnsemble({ "a.npy": counting([3]) });
  expect(whole.ensemble).toMatchObject({ dimensions: ["point"], shape: [1] });
  expect(await whole.all()).toEqual([[0, 1, 2]]);
});

test("many files are gathered, so that each byte is read once and requests do not grow as files × tasks", async () => {
  const [runs, points] = [60, 200 * 150];
  const files = Object.fromEntries(indices([runs]).map(([run]) => [`${run}.npy`, counting([200, 150], run * points)]));
  const options = { partitionSize: 500 };
  const { ensemble, gathers, reader, traffic, task } = await openEnsemble(files, options, { memoryBytes: 6 * 2 ** 21 });
  expect(gathers).toBe(true);
  const partitions = cutPoints(ensemble, { start: 0, end: points }, options, MEMORY);
  for (const range of partitions) {
    const { blocks } = await reader.read(range);
    const [last] = byPoint({
      points: 1,
      blocks: blocks.map((block) => ({ ...block, values: block.values.subarray(499 * block.pointStride) })),
    });
    expect(last).toEqual(indices([runs]).map(([run]) => run * points + range.end - 1));
  }
  expect(traffic.reads + task.reads).toBeLessThan((runs * partitions.length) / 4);
  const picked = byPoint(await reader.pick(Float64Array.of(0, 7, 8, 29_999)));
  expect(picked.map((samples) => samples[59] - 59 * points)).toEqual([0, 7, 8, 29_999]);
});

test("only the selected part of a large array is read", async () => {
  const { all, traffic } = await openEnsemble({ "a.npy": counting([10, 40, 5000]) }, { select: ["dim_1=7"] });
  expect((await all())[2][3]).toBe(3 * 200_000 + 7 * 5000 + 2);
  expect(traffic.bytes).toBeLessThanOrEqual(10 * 5000 * 4 + 2 * 2 ** 16);
});

test("partitions keep to chunks and to the memory budget", () => {
  const ensemble = { points: 1e6, runs: 1000, sampleBytes: 4, chunkPeriod: { length: 30_000, shift: 10_000 } };
  const cut = cutPoints(ensemble, { start: 0, end: 1e6 }, {}, MEMORY);
  expect(cut.slice(0, 2)).toEqual([
    { start: 0, end: 50_000 },
    { start: 50_000, end: 110_000 },
  ]);
  expect(cut.at(-1).end).toBe(1e6);
  const sizes = cutPoints(ensemble, { start: 5, end: 1e5 }, { partitionSize: 700 }, MEMORY).map(
    ({ start, end }) => end - start,
  );
  expect([Math.max(...sizes), sizes.reduce((a, b) => a + b)]).toEqual([700, 1e5 - 5]);
});

test.each([
  [{ select: ["dim_1=3"] }, /a\.npy: --select dim_1=3 is outside dim_1, whose indices are 0:3/],
  [{ select: ["dim_1=2:2"] }, /is empty/],
  [{ select: ["dim_1=0", "dim_1=1"] }, /names dim_1 twice/],
  [{ select: ["z=0"] }, /--select names z, but the dimensions of the array are: dim_0, dim_1/],
  [{ runDim: ["time"] }, /--run-dim names time/],
  [{ shape: [2, 3] }, /a\.npy: has 152 bytes, but 2 × 3 values of float32 take 24/],
])("%j is refused", async (options, message) => {
  await expect(openEnsemble({ "a.npy": counting([2, 3]) }, options)).rejects.toThrow(message);
});

test("a file on another grid is named, unless it differs only in its runs", async () => {
  const files = { "a.npy": counting([2, 3]), "b.npy": counting([1, 3], 10) };
  await expect(openEnsemble(files)).rejects.toThrow(/^b\.npy: the grid is dim_0 1 × dim_1 3, but in a\.npy/);
  expect((await (await openEnsemble(files, { runDim: ["dim_0"] })).all())[1]).toEqual([1, 4, 11]);
});
