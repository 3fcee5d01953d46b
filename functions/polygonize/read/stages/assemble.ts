/** Each unit's ways get their nodes' places back, and become lines. */
import { groupByKey, indices } from "../../../../lib/arrays.ts";
import { addWays } from "../../../../lib/polygonize/read/osm.ts";
import { bucketsOf } from "../../../../lib/polygonize/read/osm-join.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { readDoubles } from "../../../shared/shuffle.ts";
import type { Linework } from "../state.ts";
import { concludeReading, type Tally, tallyUnit } from "../tally.ts";
import { type Searching, workKeys } from "../work.ts";
import type { Joining } from "./parse.ts";

const assemble: FanOut<unknown, Searching & Joining, number, Tally, Linework & { needsJoin: boolean }> = {
  plan: async ({ mappers }) => indices(mappers),

  async each(mapper, { buckets }, task) {
    const ways = await task.scratch.load(workKeys.ways(mapper));
    const answers = await readDoubles(task, workKeys.places, mapper);
    const { order } = groupByKey(bucketsOf(ways.refs, buckets), buckets);
    const xy = new Float64Array(answers.length);
    for (let i = 0; i < answers.length; i++) xy[2 * order[i >> 1] + (i & 1)] = answers[i];
    return tallyUnit(task, { file: ways.file, name: String(mapper) }, async (builder) => ({
      brokenWays: addWays(ways, xy, builder),
    }));
  },

  async gather(tallies, { turn }, task) {
    const [others, work] = await Promise.all([
      task.scratch.load(workKeys.tallies),
      task.scratch.load(workKeys.work(turn)),
    ]);
    return { ...(await concludeReading([...others, ...tallies], work, task)), needsJoin: false };
  },
};
export default assemble;
