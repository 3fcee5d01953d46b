import { transform } from "../../../../lib/isomap/embed/linear.ts";
import type { Scratch } from "../../../runtime/stage.ts";
import type { PointSet } from "../../points/state.ts";
import { keys } from "../state.ts";
import { loadCentred } from "./blocks.ts";

/** The coordinates of a run of points on the principal axes. */
export async function locateLinearly(scratch: Scratch, set: PointSet, from: number, to: number): Promise<Float64Array> {
  const { weights, offsets, centre } = await scratch.load(keys.frame);
  return transform(await loadCentred(scratch, set, { from, to }, centre), weights, offsets.length);
}
