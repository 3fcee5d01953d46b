/** One turn of the Rem phase: what is open is regrouped under the nodes of a higher level, and joined there. */

import { CHAIN, joinChains, nextLevel } from "../../../lib/polygonize/chains.ts";
import { cellAt } from "../../../lib/polygonize/quadtree.ts";
import { cellStart } from "../../../lib/polygonize/z-order.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { readColumns } from "../../shared/shuffle.ts";
import { CHAINS } from "../exchange.ts";
import type { PolygonizeOptions } from "../options.ts";
import { endRound, type RoundNote, sendOutcome } from "../rounds.ts";
import { BYTES, packRuns } from "../sizes.ts";
import { type Closing, closingKeys, type Generated, keys } from "../state.ts";

/** A run of cells that no node of the level reaches out of. */
interface Item {
  readonly from: number;
  readonly to: number;
}

const CHAIN_BYTES = 8 * (CHAIN.width + 1);

const levelOf = ({ rounds }: Closing, { repartition }: PolygonizeOptions): number =>
  nextLevel(repartition, rounds[rounds.length - 1].level, rounds.length);

const rem: FanOut<PolygonizeOptions, Generated, Item, RoundNote, Closing> = {
  async plan(state, task) {
    const level = levelOf(state, task.options);
    const layout = await task.scratch.load(keys.layout(state.layout));
    const sizes = await task.scratch.load(closingKeys.openSizes(state.layout, state.rounds.length - 1));
    const nodeOf = Array.from(layout.starts, (start) => cellAt(layout, cellStart(start, level)));
    const ofNode = new Float64Array(sizes.length);
    for (const [cell, node] of nodeOf.entries()) ofNode[node] += sizes[cell];
    return packRuns(ofNode, (state.regionSize * CHAIN_BYTES) / 2).map(({ from, to, bytes }) => {
      task.requireMemory(
        (bytes / CHAIN_BYTES) * BYTES.chain,
        `Level ${level} of the Rem phase`,
        adviceFor(task.options),
      );
      return { from, to: nodeOf.lastIndexOf(to - 1) + 1 };
    });
  },

  async each({ from, to }, state, task) {
    const round = state.rounds.length;
    const level = levelOf(state, task.options);
    const layout = await task.scratch.load(keys.layout(state.layout));
    const chains = await readColumns(task, closingKeys.open(state.layout, round - 1), CHAINS, from, to);
    const joined = joinChains(chains, { round, level, singly: task.options.rem === "rh" });
    return {
      ...(await sendOutcome(task, state, layout, { round, mapper: from }, { ...joined, ends: new Float64Array(0) })),
      level,
      partitions: joined.partitions,
      faces: joined.faces,
      remaining: joined.open.records.length / CHAIN.width,
    };
  },

  async gather(notes, state, task) {
    task.release(closingKeys.open(state.layout, state.rounds.length - 1));
    return endRound(task, state, state.rounds, notes);
  },
};
export default rem;

function adviceFor({ rem, repartition }: PolygonizeOptions): string {
  const changes = [
    rem === "rh" && "--rem ic",
    repartition !== "1lu" && "--repartition 1lu",
    "a larger --partition-size",
  ];
  return `Less is passed on with ${changes.filter(Boolean).join(", or with ")}.`;
}
