/** Finds the label points in each batch of faces. Of the faces that have one on their border, the lowest gets it. */

import { pickRows } from "../../../lib/arrays.ts";
import { BoxTree } from "../../../lib/polygonize/boxes.ts";
import { placeName } from "../../../lib/polygonize/names.ts";
import { pointsIn } from "../../../lib/polygonize/overlay.ts";
import { Router } from "../../../lib/polygonize/quadtree.ts";
import { extentsOf } from "../../../lib/polygonize/tables.ts";
import { keysOf, sortByKey } from "../../../lib/polygonize/z-order.ts";
import { formatCount } from "../../../lib/units.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { readValues } from "../exchange.ts";
import { readKeys } from "../read/state.ts";
import { type Generated, keys, type Placed } from "../state.ts";

interface Found {
  /** How many points lie inside a face. */
  readonly inside: number;
  readonly claims: readonly (readonly [place: number, face: number])[];
}

const place: FanOut<unknown, Generated, number, Found, object> = {
  plan: (_state, task) => task.scratch.load(keys.batches),

  async each(batch, state, task) {
    const layout = await task.scratch.load(keys.layout(state.layout));
    const { faces } = await task.scratch.load(keys.batch(batch));
    const [[xmin, xmax], [ymin, ymax]] = [extentsOf(faces, 0), extentsOf(faces, 1)];
    const router = new Router(layout);
    const byRegion = new Map<number, number[]>();
    for (let face = 0; face < faces.ids.length; face++) {
      for (const region of router.found.subarray(0, router.routeBox(xmin[face], ymin[face], xmax[face], ymax[face]))) {
        if (!byRegion.get(region)?.push(face)) byRegion.set(region, [face]);
      }
    }
    const placed: Placed[] = [];
    for (const [region, reaching] of byRegion) {
      const points = await readValues(task, keys.points, region);
      const unsorted = Float64Array.from(points.flatMap(({ x, y }) => [x, y]));
      const order = sortByKey(keysOf(layout.root, unsorted), unsorted);
      const xy = pickRows(unsorted, 2, order);
      const tree = BoxTree.ofPoints(xy);
      for (const face of reaching) {
        const candidates: number[] = [];
        tree.inBox(xmin[face], ymin[face], xmax[face], ymax[face], (point) => {
          const [x, y] = [xy[2 * point], xy[2 * point + 1]];
          if (x >= xmin[face] && x <= xmax[face] && y >= ymin[face] && y <= ymax[face]) candidates.push(point);
        });
        for (const { point, isOnBorder } of candidates.length > 0 ? pointsIn(faces, face, xy, candidates) : []) {
          placed.push({
            face: faces.ids[face],
            label: points[order[point]],
            place: placeName(region, order[point]),
            isOnBorder,
          });
        }
      }
    }
    await task.scratch.save(keys.placed(batch), placed);
    const claims = placed.filter(({ isOnBorder }) => isOnBorder).map(({ place, face }) => [place, face] as const);
    return { inside: placed.length - claims.length, claims };
  },

  async gather(results, _state, task) {
    const winners = new Map<number, number>();
    for (const { claims } of results) {
      for (const [place, face] of claims) winners.set(place, Math.min(face, winners.get(place) ?? face));
    }
    await task.scratch.save(keys.borderPoints, winners);
    const [origin, chunks] = await Promise.all([
      task.scratch.load(readKeys.origin),
      task.scratch.load(readKeys.chunks),
    ]);
    const all = chunks.reduce((sum, { file, features }) => sum + (file === origin.points ? features : 0), 0);
    const outside = results.reduce((left, { inside }) => left - inside, all - winners.size);
    if (outside > 0) task.warn(`Points of --points that lie in no face: ${formatCount(outside)}.`);
    task.release(keys.points);
    return {};
  },
};
export default place;
