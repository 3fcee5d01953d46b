/** Each relation of OpenStreetMap gets its ways, and becomes a polygon if they are all there. */
import { indices } from "../../../../lib/arrays.ts";
import { LineBuilder } from "../../../../lib/polygonize/read/builder.ts";
import { addRelation } from "../../../../lib/polygonize/read/osm.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { readValues } from "../../exchange.ts";
import type { PolygonizeOptions } from "../../options.ts";
import { concludeReading, type Read } from "../conclude.ts";
import type { MemberLine } from "../osm-send.ts";
import { type Tally, tallyUnit } from "../tally.ts";
import { type Searching, workKeys } from "../work.ts";

const areas: FanOut<PolygonizeOptions, Searching, number, Tally[], Read & { needsJoin: boolean }> = {
  plan: async ({ buckets, hasRelations }) => indices(hasRelations ? buckets : 0),

  async each(bucket, { turn }, task) {
    const { files } = await task.scratch.load(workKeys.work(turn));
    const lines = await readValues(task, workKeys.memberLines, bucket);
    const tallies: Tally[] = [];
    for (const file of new Set(lines.map((line) => line.file))) {
      const relations = new Map<number, MemberLine[]>();
      for (const line of lines.filter((line) => line.file === file)) {
        if (!relations.get(line.relation.id)?.push(line)) relations.set(line.relation.id, [line]);
      }
      const builder = new LineBuilder(undefined, files[file].role);
      const tally = await tallyUnit(task, { file, name: `areas-${bucket}-${file}` }, builder, async (drain) => {
        let openAreas = 0;
        for (const members of relations.values()) {
          if (
            !addRelation(
              members[0].relation,
              members.map(({ xy }) => xy),
              builder,
            )
          )
            openAreas++;
          await drain();
        }
        return { openAreas };
      });
      tallies.push(tally);
    }
    return tallies;
  },

  async gather(tallies, { turn, hasRelations }, task) {
    const stages = ["parse", "assemble", ...(hasRelations ? (["relate"] as const) : [])] as const;
    const earlier = await Promise.all(stages.map((stage) => task.scratch.load(workKeys.tallies(stage))));
    const work = await task.scratch.load(workKeys.work(turn));
    return { ...(await concludeReading([...earlier, ...tallies].flat(), work, task)), needsJoin: false };
  },
};
export default areas;
