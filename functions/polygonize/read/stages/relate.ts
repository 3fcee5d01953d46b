/** Finds OpenStreetMap's relations. A file lists them last, so this comes before its ways can be chosen. */
import { readRelations } from "../../../../lib/polygonize/read/osm.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle } from "../../../shared/shuffle.ts";
import { shuffleValues } from "../../exchange.ts";
import type { PolygonizeOptions } from "../../options.ts";
import { openEntry } from "../open.ts";
import { rangeOfWay, sliceOf, WAY_RANGES } from "../osm-send.ts";
import { type Tally, tallyOf } from "../tally.ts";
import { type NumberedUnit, numberUnits, type Searching, workKeys } from "../work.ts";

interface Found {
  readonly receipt: Receipt;
  readonly tally: Tally;
  readonly ways: readonly [least: number, greatest: number];
}

const relate: FanOut<PolygonizeOptions, Searching, NumberedUnit, Found, object> = {
  plan: async ({ turn }, task) =>
    numberUnits(await task.scratch.load(workKeys.work(turn))).filter(({ entry }) => entry.format === "osm"),

  async each(unit, _state, task) {
    const { source, filter } = openEntry(unit.entry, task);
    const file = unit.entry.index;
    const { relations, ways } = await readRelations(source, sliceOf(unit), filter);
    const members = relations.flatMap(({ id, ways, values }) => {
      const relation = { id, size: ways.length, values };
      return ways.map((way) => [rangeOfWay(way), { file, way, relation }] as const);
    });
    const receipt = await shuffleValues(task, workKeys.members, unit.number, members);
    return { receipt, tally: tallyOf(file, filter), ways };
  },

  async gather(found, _state, task) {
    await sealShuffle(
      task,
      workKeys.members,
      found.map(({ receipt }) => receipt),
      WAY_RANGES.count,
    );
    await task.scratch.save(
      workKeys.wayRanges,
      found.map(({ ways }) => ways),
    );
    await task.scratch.save(
      workKeys.tallies("relate"),
      found.map(({ tally }) => tally),
    );
    return {};
  },
};
export default relate;
