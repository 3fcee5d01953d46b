/**
 * Sends each polygon's attributes to the regions that its box reaches. A face belongs to the region of its lowest vertex,
 * so no face has to ask for them. A label point goes to the region that it is in.
 */

import type { Label } from "../../../lib/polygonize/labels.ts";
import { Router, regionAt, regionCount } from "../../../lib/polygonize/quadtree.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, sealShuffle } from "../../shared/shuffle.ts";
import { packItems } from "../../shared/small-files.ts";
import { shuffleValues } from "../exchange.ts";
import { type Chunk, readKeys } from "../read/state.ts";
import { keys, type Located, type Partitioned } from "../state.ts";

interface Item {
  readonly mapper: number;
  readonly chunks: readonly Omit<Chunk, "parts">[];
}

const FEATURES_OF_TASK = 200_000;

const attach: FanOut<unknown, Partitioned, Item, { polygons: Receipt; points: Receipt }, object> = {
  async plan(_state, task) {
    const batches = packItems(await task.scratch.load(readKeys.chunks), ({ features }) => features / FEATURES_OF_TASK);
    return batches.map((chunks, mapper) => ({ mapper, chunks }));
  },

  async each({ mapper, chunks }, state, task) {
    const layout = await task.scratch.load(keys.layout(state.layout));
    const origin = await task.scratch.load(readKeys.origin);
    const router = new Router(layout);
    const polygons: [number, Label][] = [];
    const points: [number, Located][] = [];
    for (const { file, firstRow, carried } of chunks) {
      if (!carried) continue;
      const { rows, boxes, values } = await task.scratch.load(carried);
      for (let i = 0; i < rows.length; i++) {
        const label = { file, row: firstRow + rows[i], values: values[i] };
        const [x, y, xmax, ymax] = [boxes[4 * i], boxes[4 * i + 1], boxes[4 * i + 2], boxes[4 * i + 3]];
        if (file === origin.points) points.push([regionAt(layout, x, y), { ...label, x, y }]);
        else if (x <= xmax) {
          for (let found = router.routeBox(x, y, xmax, ymax) - 1; found >= 0; found--)
            polygons.push([router.found[found], label]);
        }
      }
    }
    return {
      polygons: await shuffleValues(task, keys.attributes, mapper, polygons),
      points: await shuffleValues(task, keys.points, mapper, points),
    };
  },

  async gather(results, state, task) {
    const regions = regionCount(await task.scratch.load(keys.layout(state.layout)));
    await sealShuffle(
      task,
      keys.attributes,
      results.map(({ polygons }) => polygons),
      regions,
    );
    await sealShuffle(
      task,
      keys.points,
      results.map(({ points }) => points),
      regions,
    );
    task.release(readKeys.carried);
    return {};
  },
};
export default attach;
