/** Compares the point arrays where faces lie on each other, and then decides what is a seam and how to join it. */
import { indices } from "../../../../lib/arrays.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import type { Contact } from "../../../../lib/mesh/mend/contacts.ts";
import { amendmentsFor, judgeContacts } from "../../../../lib/mesh/mend/seams.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import type { MeshOptions } from "../../options.ts";
import { type Reading, readKeys } from "../../read/state.ts";
import { agreementOf, hearWitness, planWitnesses, type Testimony, type Witness } from "../witnesses.ts";

const compare: FanOut<
  MeshOptions,
  Reading,
  Witness,
  Testimony,
  Pick<Reading, "hasAmendments" | "needsCount" | "revalues">
> = {
  async plan(_state, task) {
    const doubled = Float64Array.from(new Set((await loadContacts(task)).flatMap(({ pairs }) => pairs.flat())));
    await task.scratch.save(readKeys.doubled, doubled);
    return doubled.length > 0 ? planWitnesses(task) : [];
  },

  each: hearWitness,

  async gather(testimonies, { cellFile, needsCount, revalues }, task) {
    const agree = agreementOf(testimonies, await task.scratch.load(readKeys.doubled));
    const { seams, cracks, others } = judgeContacts(await loadContacts(task), agree);
    if (seams.length > 0 && cracks.length > 0) {
      const problem = `has a seam at ${placeOf(seams)}, and a crack or bodies in contact at ${placeOf(cracks)}`;
      throw new InputError(cellFile, `${problem}. Give --weld to join both, or --no-weld to keep both apart.`);
    }
    const amendments = amendmentsFor([...seams, ...others]);
    const { welds, covers, flatTets } = amendments;
    const undo = "--no-weld takes the cells as they are.";
    const copies = formatCount([...welds].filter(([id, [kept]]) => id !== kept).length);
    if (welds.size > 0)
      task.assume(`${copies} copies of points were welded, since the two sides of a seam agree there. ${undo}`);
    if (cracks.length > 0)
      task.assume(
        `Faces lie on each other at ${placeOf(cracks)}, and are kept apart as a crack or as bodies in contact. --weld joins them.`,
      );
    if (covers.size > 0) task.assume(`Hanging nodes were joined on ${formatCount(covers.size)} faces. ${undo}`);
    if (flatTets.length > 0)
      task.assume(
        `A flat tet fills each of ${formatCount(flatTets.length)} quadrilaterals whose two sides are cut differently. ${undo}`,
      );
    await task.scratch.save(readKeys.amendments, amendments);
    return {
      hasAmendments: welds.size + covers.size + flatTets.length > 0,
      needsCount: needsCount || covers.size > 0,
      revalues: revalues || welds.size > 0,
    };
  },
};
export default compare;

async function loadContacts({ scratch }: Task<unknown>): Promise<Contact[]> {
  const slabs = indices((await scratch.load(readKeys.slabs)).length);
  return (await mapConcurrently(slabs, 16, (slab) => scratch.load(readKeys.contacts(slab)))).flat();
}

/** The least, so that it does not depend on the slabs. */
function placeOf(contacts: readonly Contact[]): string {
  const least = contacts
    .map(({ at }) => at)
    .reduce((a, b) => ((a[0] - b[0] || a[1] - b[1] || a[2] - b[2]) <= 0 ? a : b));
  return `(${least.map((coordinate) => Number(coordinate.toPrecision(6))).join(", ")})`;
}
