/** Each region finds the ends in it that are to be joined, and tells all regions that hold their segments. */

import { findJoins, findSuspects, JOIN } from "../../../lib/polygonize/noding/joins.ts";
import { Router } from "../../../lib/polygonize/quadtree.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, readColumns, sealShuffle, shuffleColumns } from "../../shared/shuffle.ts";
import { JOINS, SEGMENTS, sortByRegion } from "../exchange.ts";
import { loadVersions, scopeOf } from "../held.ts";
import type { PolygonizeOptions } from "../options.ts";
import { keys, type Mended, type Partitioned } from "../state.ts";

const ADVICE = "Lower --snap or --partition-size, or raise --task-memory.";

const snap: FanOut<
  PolygonizeOptions,
  Partitioned,
  number,
  { receipt: Receipt; ends: number },
  Pick<Mended, "joinedEnds">
> = {
  plan: async (state, task) => [...(await loadVersions(task, state)).counts.keys()],

  async each(region, state, task) {
    const layout = await task.scratch.load(keys.layout(state.layout));
    const { xy } = await readColumns(task, keys.routed(state.layout), SEGMENTS, region);
    const scope = scopeOf(layout, region, state, task, ADVICE);
    const snapping = { snap: state.snap, measure: state.measure, bounds: state.frame.bounds };
    const suspects = findSuspects(xy, snapping, scope);
    await task.scratch.write(keys.suspects(region), SEGMENTS.pack({ xy: suspects, sources: new Float64Array(0) }));
    const { joins, ends } = findJoins(suspects, snapping, scope);
    const router = new Router(layout);
    const byRegion = sortByRegion(joins, JOIN.width, router, (at) =>
      router.route(joins[at], joins[at + 1], joins[at + 2], joins[at + 3]),
    );
    const pieces = Array.from(byRegion, ([to, joins]) => [to, { joins }] as const);
    return { receipt: await shuffleColumns(task, keys.joins, region, JOINS, pieces), ends };
  },

  async gather(results, _state, task) {
    await sealShuffle(
      task,
      keys.joins,
      results.map(({ receipt }) => receipt),
      results.length,
    );
    return { joinedEnds: results.reduce((sum, { ends }) => sum + ends, 0) };
  },
};
export default snap;
