/** Each region answers the rays that reach it and describes its border. One task then settles what lies between them. */
import { type Border, closeWalks, describeBorder, HIT, PORT } from "../../../lib/polygonize/border.ts";
import { padOf } from "../../../lib/polygonize/noding/passes.ts";
import { resolveBorders } from "../../../lib/polygonize/resolve.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { PolygonizeOptions } from "../options.ts";
import { receiveClosed } from "../rounds.ts";
import { BYTES } from "../sizes.ts";
import { type Generated, keys } from "../state.ts";
import { loadRegion } from "../stored-region.ts";

const resolve: FanOut<PolygonizeOptions, Generated, number, Border, Record<never, never>> = {
  plan: async (_state, task) => [...(await task.scratch.load(keys.offsets)).edges.subarray(1).keys()],

  async each(index, state, task) {
    const [region, { closures, rays }] = await Promise.all([
      loadRegion(task, index),
      receiveClosed(task, state, index),
    ]);
    const settings = { index, pad: padOf(state.precision), withLabels: task.options.tables.includes("labels") };
    return describeBorder(region, closeWalks(region, closures), rays, settings);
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
    let index = 0;
    for (const resolution of resolveBorders(borders, await task.scratch.load(keys.offsets))) {
      await task.scratch.save(keys.resolution(index++), resolution);
    }
    task.release(keys.open(state.rounds.length - 1));
    return {};
  },
};
export default resolve;
