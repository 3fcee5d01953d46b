/** Each region answers the rays and the free ends that reach it and describes its border. One task then settles what lies between them. */
import { concat } from "../../../lib/arrays.ts";
import { type Border, closeWalks, describeBorder, HIT, PORT } from "../../../lib/polygonize/border.ts";
import { findMisses, MISS, nearestMisses } from "../../../lib/polygonize/near-misses.ts";
import { padOf } from "../../../lib/polygonize/noding/passes.ts";
import { resolveBorders } from "../../../lib/polygonize/resolve.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { PolygonizeOptions } from "../options.ts";
import { receiveClosed } from "../rounds.ts";
import { listRegions } from "../settled.ts";
import { BYTES, needsLabels } from "../sizes.ts";
import { closingKeys, type Generated } from "../state.ts";
import { loadRegion } from "../stored-region.ts";

const resolve: FanOut<PolygonizeOptions, Generated, number, Border & { misses: Float64Array }, Record<never, never>> = {
  plan: listRegions,

  async each(index, state, task) {
    const [region, { closures, rays, ends }] = await Promise.all([
      loadRegion(task, state, index),
      receiveClosed(task, state, index),
    ]);
    const settings = { index, pad: padOf(state.precision), withLabels: needsLabels(task.options) };
    const border = describeBorder(region, closeWalks(region, closures), rays, settings);
    return { ...border, misses: findMisses(region, ends, state.measure) };
  },

  async gather(borders, state, task) {
    const records = borders.reduce(
      (sum, { ports, hits, relations }) => sum + ports.length / PORT.width + hits.length / HIT.width + relations.length,
      0,
    );
    task.requireMemory(
      records * BYTES.port,
      "Joining the partitions' borders",
      "Raise --partition-size or --task-memory.",
    );
    const misses = concat(
      Float64Array,
      borders.map((border) => border.misses),
    );
    task.requireMemory(
      (misses.length / MISS.width) * BYTES.nearMiss,
      "Listing the near misses",
      "Raise --snap or --task-memory.",
    );
    await task.scratch.save(closingKeys.nearMisses(state.layout), nearestMisses(misses));
    let index = 0;
    for (const resolution of resolveBorders(borders, await task.scratch.load(closingKeys.offsets(state.layout)))) {
      await task.scratch.save(closingKeys.resolution(state.layout, index++), resolution);
    }
    task.release(closingKeys.open(state.layout, state.rounds.length - 1));
    return {};
  },
};
export default resolve;
