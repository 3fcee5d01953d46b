/** Gives a task its points' samples, from the input or from the tiles that `gather` wrote. */
import { viewAs } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { countOf, spansOf } from "../../../lib/fit/read/pieces.ts";
import { type Tiling, tileReads } from "../../../lib/fit/read/tiles.ts";
import type { PointRange, SampleBlock, Samples } from "../../../lib/fit/samples.ts";
import type { Task } from "../../runtime/stage.ts";
import type { Ensemble, Inspected, SampleReader } from "../ensemble.ts";
import type { CommonOptions } from "../options.ts";
import { blocksOf, TILING, tileFolder, tileKey } from "./catalogue.ts";
import { openInput, READS_AT_ONCE } from "./direct.ts";

type Values = Float32Array | Float64Array;
type Fill = (points: readonly PointRange[], values: Values) => Promise<SampleBlock[]>;

/** Fresh pages cost as much as the copy into them. The reference is weak, so that no other stage pays for this. */
let spare: WeakRef<ArrayBuffer> | undefined;

export async function openSamples(
  { ensemble, gathers, reducePasses }: Inspected,
  task: Task<CommonOptions>,
): Promise<SampleReader> {
  const fill =
    gathers || reducePasses > 0
      ? fromTiles(await task.scratch.load(TILING), tileFolder(reducePasses), ensemble.sampleBytes, task)
      : await fromInput(ensemble, task);
  let buffer = spare?.deref() ?? new ArrayBuffer(0);
  spare = undefined;
  const read = async (spans: readonly PointRange[]): Promise<Samples> => {
    const points = countOf(spans);
    const length = points * ensemble.runs;
    if (length * ensemble.sampleBytes > buffer.byteLength) buffer = new ArrayBuffer(length * ensemble.sampleBytes);
    const values = new (ensemble.sampleBytes === 4 ? Float32Array : Float64Array)(buffer, 0, length);
    if (points === 0) return { points, blocks: [{ values, runs: ensemble.runs, pointStride: 1, runStride: 0 }] };
    return { points, blocks: await fill(spans, values) };
  };
  const release = (): void => {
    spare = new WeakRef(buffer);
    buffer = new ArrayBuffer(0);
  };
  return { read: (range) => read([range]), pick: (points) => read(spansOf(points)), release };
}

async function fromInput({ runs }: Ensemble, task: Task<CommonOptions>): Promise<Fill> {
  const input = await openInput(task);
  return async (points, values) => {
    const strides = input.byPoint
      ? { pointStride: runs, runStride: 1 }
      : { pointStride: 1, runStride: countOf(points) };
    const block = { values, runs, ...strides };
    await input.read({ start: 0, end: runs }, points, block);
    return [block];
  };
}

export function fromTiles(tiling: Tiling, folder: string, sampleBytes: number, task: Task<unknown>): Fill {
  return async (points, values) => {
    const count = countOf(points);
    const blocks = blocksOf(tiling).map(({ start, end }) => ({
      values: values.subarray(start * count, end * count),
      runs: end - start,
      pointStride: end - start,
      runStride: 1,
    }));
    const reads = tileReads(tiling, points, sampleBytes).flatMap((stretch) =>
      blocks.map((_, block) => ({ stretch, block })),
    );
    await mapConcurrently(reads, READS_AT_ONCE, async ({ stretch: { box, low, high, pieces }, block }) => {
      const { runs, values: into } = blocks[block];
      if (runs === 0) return;
      const bytes = await task.scratch.read(
        tileKey(folder, [box, block]),
        low * runs * sampleBytes,
        high * runs * sampleBytes,
      );
      const stored = viewAs<Values>(sampleBytes === 4 ? Float32Array : Float64Array, bytes);
      for (const { offset, at, count } of pieces) {
        into.set(stored.subarray((offset - low) * runs, (offset - low + count) * runs), at * runs);
      }
    });
    return blocks;
  };
}
