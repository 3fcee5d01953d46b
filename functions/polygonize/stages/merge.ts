/**
 * Routes the edges anew, without those inside a group, so that closing them again gives the merged faces in every table.
 * The labels of a group's largest face go to the regions of all its members, since any of them may own the merged face.
 */

import { Growable, upperBound } from "../../../lib/arrays.ts";
import { facesOnLeft } from "../../../lib/polygonize/dcel.ts";
import { endsOfEdge } from "../../../lib/polygonize/graph.ts";
import type { Label } from "../../../lib/polygonize/labels.ts";
import { type Offsets, OUTSIDE } from "../../../lib/polygonize/names.ts";
import { Router } from "../../../lib/polygonize/quadtree.ts";
import { pickColumns } from "../../../lib/polygonize/rows.ts";
import type { Segments } from "../../../lib/polygonize/segments.ts";
import { type Groups, leaderOf } from "../../../lib/polygonize/slivers.ts";
import { sourceTag } from "../../../lib/polygonize/sources.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleColumns } from "../../shared/shuffle.ts";
import { SEGMENTS, shuffleValues, sortByRegion } from "../exchange.ts";
import { saveVersions } from "../held.ts";
import type { PolygonizeOptions } from "../options.ts";
import { listRegions, loadLabels, loadSettled, namingEnds, type SettledRegion } from "../settled.ts";
import { bytesPerRoutedSegment, needsSources, writesLabels } from "../sizes.ts";
import { closingKeys, type Generated, keys } from "../state.ts";

/** A segment's coordinates, and then its source. */
const WIDTH = 6;

const merge: FanOut<
  PolygonizeOptions,
  Generated,
  number,
  { edges: Receipt; labels: Receipt },
  { layout: number; isMerged: boolean }
> = {
  plan: listRegions,

  async each(index, state, task) {
    const region = await loadSettled(index, state, task);
    const groups = await task.scratch.load(keys.groups);
    const router = new Router(await task.scratch.load(keys.layout(state.layout)));
    const kept = keptEdges(region, groups, state.within);
    const byRegion = sortByRegion(kept, WIDTH, router, (at) =>
      router.route(kept[at], kept[at + 1], kept[at + 2], kept[at + 3]),
    );
    const pieces = Array.from(byRegion, ([to, records]): [number, Segments] => {
      const sources = needsSources(task.options) ? pickColumns(records, WIDTH, 4, 2) : new Float64Array(0);
      return [to, { xy: pickColumns(records, WIDTH, 0, 4), sources }];
    });
    const labels = writesLabels(task.options) ? await loadLabels(region, state, task) : new Map<number, Label[]>();
    const leaders = Array.from(labels.keys(), (face) => leaderOf(groups, face));
    await task.scratch.save(keys.members(index), { ends: namingEnds(region), leaders });
    return {
      edges: await shuffleColumns(task, keys.routed(state.layout + 1), index, SEGMENTS, pieces),
      labels: await shuffleValues(task, keys.groupLabels, index, addressLabels(labels, groups, region.offsets)),
    };
  },

  async gather(results, state, task) {
    const layout = state.layout + 1;
    const regions = results.length;
    const { sizes } = await sealShuffle(
      task,
      keys.routed(layout),
      results.map(({ edges }) => edges),
      regions,
    );
    await sealShuffle(
      task,
      keys.groupLabels,
      results.map(({ labels }) => labels),
      regions,
    );
    await task.scratch.save(keys.layout(layout), await task.scratch.load(keys.layout(state.layout)));
    const counts = sizes.map((bytes) => Math.floor(bytes / bytesPerRoutedSegment(task.options)));
    await saveVersions(task, layout, state.pass, {
      passes: new Uint8Array(regions),
      counts,
      cuts: new Float64Array(regions),
    });
    task.release(closingKeys.regions(state.layout));
    return { layout, isMerged: true };
  },
};
export default merge;

/** An edge of the study area's outline comes a second time, as a ring whose row no real source can lose to. */
function keptEdges({ settled, offsets }: SettledRegion, groups: Groups, within: number | null): Float64Array {
  const { graph, sources } = settled;
  const onLeft = facesOnLeft(settled, offsets);
  const records = new Growable(Float64Array);
  const add = (edge: number, tag: number, row: number): void => {
    for (const value of endsOfEdge(graph, edge)) records.push(value);
    records.push(tag);
    records.push(row);
  };
  for (let edge = graph.edges.from; edge < graph.edges.to; edge++) {
    const [left, right] = [onLeft[2 * edge], onLeft[2 * edge + 1]];
    if (left !== right && leaderOf(groups, left) === leaderOf(groups, right)) continue;
    add(edge, sourceTag(sources.smallest[2 * edge] ?? 0, 0), sources.smallest[2 * edge + 1] ?? 0);
    if (within !== null && (left === OUTSIDE) !== (right === OUTSIDE))
      add(edge, sourceTag(within, 1), Number.MAX_SAFE_INTEGER);
  }
  return records.view();
}

function* addressLabels(
  labels: ReadonlyMap<number, readonly Label[]>,
  groups: Groups,
  offsets: Offsets,
): Generator<[region: number, message: [leader: number, labels: readonly Label[]]]> {
  const regionOf = (face: number): number => upperBound(offsets.edges, face / 2) - 1;
  const regions = new Map<number, Set<number>>();
  for (const [member, leader] of groups.leaders.entries()) {
    if (labels.has(leader))
      regions.set(leader, (regions.get(leader) ?? new Set<number>()).add(regionOf(groups.faces[member])));
  }
  for (const [face, ofFace] of labels) {
    if (leaderOf(groups, face) !== face) continue;
    for (const region of regions.get(face) ?? [regionOf(face)]) yield [region, [face, ofFace]];
  }
}
