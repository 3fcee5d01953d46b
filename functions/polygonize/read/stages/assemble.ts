/** Each unit's ways get their nodes' places back, and become lines. Members of relations go on to those. */
import { groupByKey, indices } from "../../../../lib/arrays.ts";
import { LineBuilder } from "../../../../lib/polygonize/read/builder.ts";
import { addWays } from "../../../../lib/polygonize/read/osm.ts";
import { bucketsOf } from "../../../../lib/polygonize/read/osm-join.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Receipt, readDoubles, sealShuffle } from "../../../shared/shuffle.ts";
import { shuffleValues } from "../../exchange.ts";
import { type Tally, tallyUnit } from "../tally.ts";
import { type Searching, workKeys } from "../work.ts";
import type { Joining } from "./parse.ts";

const assemble: FanOut<unknown, Searching & Joining, number, { tally: Tally; receipt: Receipt }, object> = {
  plan: async ({ mappers }) => indices(mappers),

  async each(mapper, { buckets }, task) {
    const ways = await task.scratch.load(workKeys.ways(mapper));
    const answers = await readDoubles(task, workKeys.places, mapper);
    const { order } = groupByKey(bucketsOf(ways.refs, buckets), buckets);
    const xy = new Float64Array(answers.length);
    for (let i = 0; i < answers.length; i++) xy[2 * order[i >> 1] + (i & 1)] = answers[i];
    const lines = Array.from(ways.members.size > 0 ? ways.ids : []).flatMap((id, way) =>
      (ways.members.get(id) ?? []).map((member) => {
        const line = { ...member, xy: xy.slice(2 * ways.starts[way], 2 * ways.starts[way + 1]) };
        return [Math.abs(member.relation.id % buckets), line] as const;
      }),
    );
    const builder = new LineBuilder(undefined, ways.role);
    const tally = await tallyUnit(task, { file: ways.file, name: String(mapper) }, builder, async () => ({
      brokenWays: addWays(ways, xy, builder),
    }));
    return { tally, receipt: await shuffleValues(task, workKeys.memberLines, mapper, lines) };
  },

  async gather(results, { buckets }, task) {
    await sealShuffle(
      task,
      workKeys.memberLines,
      results.map(({ receipt }) => receipt),
      buckets,
    );
    await task.scratch.save(
      workKeys.tallies("assemble"),
      results.map(({ tally }) => tally),
    );
    return {};
  },
};
export default assemble;
