/** Reads some runs of some points from one array, unpacked. */
import { bytesOf, type NumberArray } from "../../arrays.ts";
import { mapConcurrently } from "../../concurrent.ts";
import { product, type Storage } from "../../formats/dataset.ts";
import { type Packing, unpacker } from "../../formats/packing.ts";
import type { PointRange, SampleBlock } from "../samples.ts";
import { chunkReads, denseReads, type Layout } from "./layout.ts";
import type { Group } from "./pieces.ts";

export interface OpenArray {
  readonly storage: Storage;
  readonly layout: Layout;
  readonly packing: Packing;
}

/** The most that the reads under way decode to, unless one chunk is larger. */
export const IN_FLIGHT_BYTES = 2 ** 26;

/** Fills `into`, whose run 0 and point 0 are the first that are asked for. At most `lanes` reads are under way. */
export async function extract(
  { storage, layout, packing }: OpenArray,
  wanted: { readonly runs: PointRange; readonly points: readonly PointRange[] },
  into: SampleBlock,
  lanes: number,
): Promise<void> {
  if (!storage.chunkShape) {
    await mapConcurrently(pairs(denseReads(layout, wanted.runs, wanted.points)), lanes, async ([runs, points]) => {
      const first = runs.low + points.low;
      const room = layout.valueBytes === into.values.BYTES_PER_ELEMENT ? roomOf(runs, points, into) : undefined;
      copy(await storage.read(first, runs.high + points.high - 1 - first, room), first, packing, [runs, points], into);
    });
    return;
  }
  const reads = pairs(chunkReads(layout, wanted.runs, wanted.points));
  const positions = reads.map(([runs, points]) => {
    const position = layout.shape.map(() => 0);
    for (const [i, axis] of layout.runAxes.entries()) position[axis] = runs.position[i];
    for (const [i, axis] of layout.gridAxes.entries()) position[axis] = points.position[i];
    return position;
  });
  await storage.readChunks(positions, lanesFor(chunkBytesOf(layout), lanes), (i, values) =>
    copy(values, 0, packing, reads[i], into),
  );
}

/** The place of a read's values in the block, if they lie there in one stretch just as they are stored. */
function roomOf(runs: Group, points: Group, { values, pointStride, runStride }: SampleBlock): Uint8Array | undefined {
  if (runs.pieces.length > 1 || points.pieces.length > 1 || points.step !== 1 || pointStride !== 1) return undefined;
  const [{ at: run, count: runCount }] = runs.pieces;
  const [{ at: point, count: pointCount }] = points.pieces;
  if (runCount > 1 && (runs.step !== pointCount || runStride !== pointCount)) return undefined;
  const start = run * runStride + point;
  return bytesOf(values.subarray(start, start + runCount * pointCount));
}

export function chunkBytesOf({ chunkShape, valueBytes }: Layout): number {
  return chunkShape ? product(chunkShape) * valueBytes : 0;
}

/** How many chunks of this size to decode at once. */
export function lanesFor(chunkBytes: number, most: number): number {
  return Math.max(1, Math.min(most, Math.floor(IN_FLIGHT_BYTES / chunkBytes)));
}

function pairs<G>({ runs, points }: { runs: readonly G[]; points: readonly G[] }): [G, G][] {
  return runs.flatMap((ofRuns) => points.map((ofPoints): [G, G] => [ofRuns, ofPoints]));
}

/** `stored` starts at offset `first`. The inner loop follows the side whose values lie closer together. */
function copy(stored: NumberArray, first: number, packing: Packing, [runs, points]: Group[], into: SampleBlock): void {
  const unpack = unpacker(stored, packing);
  const byPoint = runs.step < points.step && runs.pieces[0].count > 1;
  const [outer, inner] = byPoint ? [points, runs] : [runs, points];
  const [outerStride, innerStride] = byPoint ? [into.pointStride, into.runStride] : [into.runStride, into.pointStride];
  for (const line of outer.pieces) {
    for (let i = 0; i < line.count; i++) {
      const from = line.offset + i * outer.step - first;
      const to = (line.at + i) * outerStride;
      for (const { offset, at, count } of inner.pieces) {
        unpack(from + offset, inner.step, into.values, to + at * innerStride, innerStride, count);
      }
    }
  }
}
