/** The points as `pca` and `mds` see them: scaled, centred, and a block at a time. */
import { ranges } from "../../../../lib/arrays.ts";
import { subtract } from "../../../../lib/isomap/embed/linear.ts";
import type { Points } from "../../../../lib/isomap/points/types.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { Scratch } from "../../../runtime/stage.ts";
import type { BlockOptions } from "../../points/options.ts";
import { loadPlaced } from "../../points/sets.ts";
import type { PointSet } from "../../points/state.ts";
import { type Span, spansOf } from "../matrix.ts";
import { pointsPerBlock, pointsPerPart } from "../sizes.ts";

export interface Range {
  readonly from: number;
  readonly to: number;
}

export function partsOf(options: BlockOptions, { points, dimensions }: PointSet): Span[] {
  return spansOf(ranges(points, pointsPerPart(options, points, dimensions)));
}

/** Without a `centre` they are only scaled. */
export async function loadCentred(
  scratch: Scratch,
  set: PointSet,
  { from, to }: Range,
  centre?: Float64Array,
): Promise<Points> {
  const points = await loadPlaced(scratch, set, from, to);
  return centre ? subtract(points, centre) : points;
}

export async function* centredBlocks(
  scratch: Scratch,
  set: PointSet,
  range: Range,
  centre: Float64Array,
): AsyncGenerator<Points & Range> {
  for (const block of ranges(range.to - range.from, pointsPerBlock({ partitionSize: undefined }, set.dimensions))) {
    collectGarbage();
    const span = { from: range.from + block.from, to: range.from + block.to };
    yield { ...span, ...(await loadCentred(scratch, set, span, centre)) };
  }
}
