/** `--noding check`. */
import { pickRows } from "../../lib/arrays.ts";
import { InputError } from "../../lib/errors.ts";
import { crossingOf, toNearestDouble } from "../../lib/polygonize/exact.ts";
import { findConflicts } from "../../lib/polygonize/noding/conflicts.ts";
import type { Scope } from "../../lib/polygonize/noding/find-cuts.ts";
import { numberRows } from "../../lib/polygonize/rows.ts";
import type { Segments } from "../../lib/polygonize/segments.ts";
import type { Task } from "../runtime/stage.ts";
import { readKeys } from "./read/state.ts";

/** Throws at the first place where two segments meet other than at their ends. */
export async function refuseConflicts(
  { xy, sources }: Segments,
  { box, pad }: Scope,
  task: Task<unknown>,
): Promise<void> {
  const { files } = await task.scratch.load(readKeys.origin);
  const { firsts } = numberRows(xy, 4);
  const distinct = pickRows(xy, 4, firsts);
  const refuse = (i: number, j: number, verb: string, x: number, y: number): never => {
    const [one, other] = [firsts[i], firsts[j]].map((segment) => {
      const { name, rowName } = files[sources[2 * segment] >>> 1];
      return { name, feature: `${rowName} ${sources[2 * segment + 1]}` };
    });
    const second = one.name === other.name ? other.feature : `${other.feature} of ${other.name}`;
    throw new InputError(
      one.name,
      `${one.feature} ${verb} ${second === one.feature ? "itself" : second} at (${x}, ${y}), where they share no vertex. ` +
        "Use --noding split to cut them there.",
    );
  };
  findConflicts(distinct, box, pad, {
    touch: (segment, other, x, y) => refuse(other, segment, "touches", x, y),
    cross: (i, j) => refuse(i, j, "crosses", ...crossingOf(distinct, i, j, toNearestDouble)),
  });
}
