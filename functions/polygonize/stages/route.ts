/** Sends each segment to every region that it touches, and sees whether the sample judged their sizes well. */

import { regionCount } from "../../../lib/polygonize/quadtree.ts";
import { routeLines } from "../../../lib/polygonize/segments.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleColumns } from "../../shared/shuffle.ts";
import { SEGMENTS } from "../exchange.ts";
import { saveVersions } from "../held.ts";
import type { PolygonizeOptions } from "../options.ts";
import { type Part, readKeys } from "../read/state.ts";
import { bytesPerRoutedSegment, needsSources } from "../sizes.ts";
import { keys, type Partitioned, type Routing } from "../state.ts";

type Item = Pick<Part, "key" | "firstRow"> & { readonly mapper: number };

const MOST_REFINEMENTS = 3;
/** A region is crowded with more than this many times its size, and this many segments more. */
const TOLERANCE = { times: 1.5, more: 2000 };

const route: FanOut<PolygonizeOptions, Partitioned, Item, Receipt, Omit<Routing, "layout">> = {
  async plan(_state, task) {
    const parts = await task.scratch.load(readKeys.parts);
    return parts.map(({ key, firstRow }, mapper) => ({ key, firstRow, mapper }));
  },

  async each({ key, firstRow, mapper }, state, task) {
    const layout = await task.scratch.load(keys.layout(state.layout));
    const lines = await task.scratch.load(key);
    const routed = routeLines(lines, layout, needsSources(task.options) ? firstRow : undefined);
    return shuffleColumns(task, keys.routed(state.layout), mapper, SEGMENTS, routed.entries());
  },

  async gather(receipts, state, task) {
    const regions = regionCount(await task.scratch.load(keys.layout(state.layout)));
    const sealed = await sealShuffle(task, keys.routed(state.layout), receipts, regions);
    const counts = sealed.sizes.map((bytes) => Math.floor(bytes / bytesPerRoutedSegment(task.options)));
    const crowded = [...counts.keys()].filter(
      (region) => counts[region] > TOLERANCE.times * state.regionSize + TOLERANCE.more,
    );
    const isCrowded = crowded.length > 0 && state.layout < MOST_REFINEMENTS;
    if (isCrowded) await task.scratch.save(keys.crowded(state.layout), crowded);
    else task.release(readKeys.lines);
    await saveVersions(task, state.layout, 0, {
      passes: new Uint8Array(regions),
      counts,
      cuts: new Float64Array(regions),
    });
    return { needsRoute: false, isCrowded };
  },
};
export default route;
