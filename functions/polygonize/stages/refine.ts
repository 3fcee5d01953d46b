import { type Layout, layOut, regionAt, type Sample } from "../../../lib/polygonize/quadtree.ts";
import { joinSamples, keepOfSample, sampleWhere } from "../../../lib/polygonize/sample.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import type { PolygonizeOptions } from "../options.ts";
import { type Part, readKeys } from "../read/state.ts";
import { keys, type Partitioned, type Routing } from "../state.ts";

const refine: FanOut<PolygonizeOptions, Partitioned, Part["key"], Sample, Routing> = {
  plan: async (_state, task) => (await task.scratch.load(readKeys.parts)).map((part) => part.key),

  async each(key, state, task) {
    const { isCrowded } = await loadCrowding(task, state);
    return sampleWhere(await task.scratch.load(key), isCrowded, state.regionSize);
  },

  combine: joinSamples,

  async gather(samples, state, task) {
    const { layout, isCrowded } = await loadCrowding(task, state);
    const old = await task.scratch.load(keys.sample(state.layout));
    const sample = joinSamples([keepOfSample(old, (x, y) => !isCrowded(x, y)), ...samples]);
    const refined = layOut(layout.root, layout.margin, sample, state.regionSize);
    if (refined.starts.join() === layout.starts.join() && refined.regions.join() === layout.regions.join()) {
      task.release(readKeys.lines);
      return { layout: state.layout, needsRoute: false, isCrowded: false };
    }
    await task.scratch.save(keys.sample(state.layout + 1), sample);
    await task.scratch.save(keys.layout(state.layout + 1), refined);
    task.release(keys.routed(state.layout));
    return { layout: state.layout + 1, needsRoute: true, isCrowded: false };
  },
};
export default refine;

async function loadCrowding(
  { scratch }: Task<unknown>,
  state: Partitioned,
): Promise<{ layout: Layout; isCrowded: (x: number, y: number) => boolean }> {
  const layout = await scratch.load(keys.layout(state.layout));
  const crowded = new Set(await scratch.load(keys.crowded(state.layout)));
  return { layout, isCrowded: (x, y) => crowded.has(regionAt(layout, x, y)) };
}
