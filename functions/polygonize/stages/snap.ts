/**
 * Each region finds the ends in it that are to be joined, and tells all regions that hold their segments. It sets aside
 * the segments that are near no other, so that noding need not read them.
 */

import { pickRows } from "../../../lib/arrays.ts";
import { findJoins, JOIN, markSuspects } from "../../../lib/polygonize/noding/joins.ts";
import { MARK, marked } from "../../../lib/polygonize/noding/pairs.ts";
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
    const { xy, sources } = await readColumns(task, keys.routed(state.layout), SEGMENTS, region);
    const scope = scopeOf(layout, region, state, task, ADVICE);
    const snapping = { snap: state.snap, measure: state.measure, bounds: state.frame.bounds };
    const router = new Router(layout);
    const marks = markSuspects(xy, snapping, scope, router);
    const places = marked(marks, MARK.paired);
    const suspects = {
      xy: pickRows(xy, 4, places),
      sources: sources.length > 0 ? pickRows(sources, 2, places) : sources,
    };
    await task.scratch.write(keys.suspects(region), SEGMENTS.pack(suspects));
    await task.scratch.save(keys.suspectPlaces(region), places);
    const { joins, ends } = findJoins(xy, marks, snapping, scope);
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
