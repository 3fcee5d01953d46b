/** Welds the points that need no evidence, and finds where faces lie on each other. */
import { indices, pickColumn } from "../../../../lib/arrays.ts";
import { findContacts } from "../../../../lib/mesh/mend/contacts.ts";
import { applyWelds, WELD_WIDTH, weldPieces } from "../../../../lib/mesh/mend/places.ts";
import { Surface } from "../../../../lib/mesh/mend/surface.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../../shared/shuffle.ts";
import { bucketsOf } from "../../lookup.ts";
import type { MeshOptions } from "../../options.ts";
import { type Reading, readKeys } from "../../read/state.ts";
import { openSlab } from "../slabs.ts";

interface Met {
  readonly receipt: Receipt;
  readonly welded: number;
  readonly contacts: number;
}

const BYTES_PER_CONTACT = 2500;

const meet: FanOut<MeshOptions, Reading, number, Met, Pick<Reading, "hasWelds" | "hasContacts" | "revalues">> = {
  plan: async (_state, { scratch }) => indices((await scratch.load(readKeys.slabs)).length),

  async each(slab, { weldsAll, partsKey }, task) {
    const { skin, places, owns } = await openSlab(slab, task, true);
    const [{ pieces }, { vertices }] = [await task.scratch.load(readKeys.work), await task.scratch.load(partsKey)];
    const welded = weldsAll ? places : weldPieces(skin, places, pieces);
    const records = applyWelds(skin, welded, (point) => owns([point]));
    const ids = pickColumn(records, WELD_WIDTH, 0);
    const receipt = await shuffleRecords(task, readKeys.welds, slab, {
      records,
      width: WELD_WIDTH,
      reducerOf: bucketsOf(ids, vertices),
    });
    const contacts = findContacts(new Surface(skin, places), welded, owns);
    await task.scratch.save(readKeys.contacts(slab), contacts);
    return {
      receipt,
      welded: ids.filter((id, row) => id !== records[WELD_WIDTH * row + 1]).length,
      contacts: contacts.length,
    };
  },

  async gather(results, { partsKey, weldsAll, revalues }, task) {
    const total = (figure: "welded" | "contacts"): number => results.reduce((sum, result) => sum + result[figure], 0);
    const advice = "Raise --task-memory. Or give --weld, or --no-weld to take the cells as they are.";
    task.requireMemory(
      BYTES_PER_CONTACT * total("contacts"),
      `Judging ${formatCount(total("contacts"))} faces that lie on others`,
      advice,
    );
    task.release(readKeys.skinPoints, readKeys.skinFaces);
    const hasWelds = total("welded") > 0;
    if (hasWelds) {
      const { vertices } = await task.scratch.load(partsKey);
      const { sizes } = await sealShuffle(
        task,
        readKeys.welds,
        results.map(({ receipt }) => receipt),
        vertices.length,
      );
      await task.scratch.save(readKeys.weldSizes, sizes);
      const why = weldsAll ? "Most points have a copy" : "The mesh is in pieces";
      const what = `${formatCount(total("welded"))} copies were welded, and each point has the mean of its values`;
      if (task.options.weld === undefined) task.assume(`${why}, so ${what}. --no-weld takes the cells as they are.`);
    }
    return { hasWelds, hasContacts: total("contacts") > 0, revalues: revalues || hasWelds };
  },
};
export default meet;
