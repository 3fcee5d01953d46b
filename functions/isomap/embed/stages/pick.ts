/** Copies some points into a set of their own: a batch that is drawn from a sorted stream, or those that are no copies. */
import { ranges } from "../../../../lib/arrays.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { loadAbout, loadChosen, savePointBlock, savePointSet } from "../../points/sets.ts";
import { type Span, spansOf } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { pointsPerBlock } from "../sizes.ts";
import type { Batch } from "../state.ts";

const pick: FanOut<IsomapOptions, Pick<Batch, "picking" | "search">, Span, number, object> = {
  plan: async ({ search: { base } }, { options }) =>
    spansOf(ranges(base.to, pointsPerBlock(options, base.set.dimensions))),

  async each({ part, from, to }, { picking, search }, { scratch }) {
    const chosen = (await scratch.load(picking.chosen)).subarray(from, to);
    await savePointBlock(scratch, search.base.set.key, part, await loadChosen(scratch, picking.from, chosen));
    return to - from;
  },

  async gather(counts, { picking, search }, { scratch }) {
    await savePointSet(scratch, search.base.set.key, await loadAbout(scratch, picking.from), counts);
    return {};
  },
};
export default pick;
