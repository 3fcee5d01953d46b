/** The map over vertices. One sweep of a partition's stars computes all features that are wanted, by any strategy. */

import { bytesOf } from "../../lib/arrays.ts";
import { type Stencil, StencilHomology } from "../../lib/mesh/grid/stencil.ts";
import { CRITICAL_TYPES } from "../../lib/mesh/names.ts";
import type { Order } from "../../lib/mesh/order.ts";
import { criticalIndex, encodeCriticalPiece } from "../../lib/mesh/paraview.ts";
import type { Partition } from "../../lib/mesh/partition.ts";
import { sketchCritical, sketchDistortion } from "../../lib/mesh/sketch.ts";
import { CriticalPoints } from "../../lib/mesh/star/critical.ts";
import { Distortion } from "../../lib/mesh/star/distortion.ts";
import { GradientRows } from "../../lib/mesh/star/gradient-rows.ts";
import { HaloValues } from "../../lib/mesh/star/halo-values.ts";
import { LinkHomology } from "../../lib/mesh/star/homology.ts";
import { LowerStar } from "../../lib/mesh/star/lower-star.ts";
import { Star, type StarVisitor } from "../../lib/mesh/star/star.ts";
import type { Coordinator, Task } from "../runtime/stage.ts";
import { sealShuffle, shuffleRecords } from "../shared/shuffle.ts";
import { TableWriter } from "../shared/tables.ts";
import { type MeshOptions, wantedBy } from "./options.ts";
import { pieceKey, writeIndex } from "./pieces.ts";
import { traces } from "./sizes.ts";
import { keys, type MeshState, type Progress } from "./state.ts";
import { tables } from "./tables.ts";
import { addOutcomes, numberedCounts, type Outcome, occurrences, saveTally } from "./tally.ts";
import { startTraces } from "./trace/start.ts";

export interface Sweep {
  readonly partition: Partition;
  readonly order: Order;
  readonly star: Star | Stencil;
  readonly task: Task<MeshOptions>;
}

/** Looks at each star, and then stores what it has not yet written to a table. */
export interface Feature {
  readonly visitors: readonly StarVisitor[];
  finish(): Promise<Outcome>;
}

/** `others` share the sweep. The outcome's one size is the number of critical vertices. */
export async function computeFeatures(
  sweep: Sweep,
  others: readonly Feature[],
  { partitions }: MeshState,
): Promise<Outcome> {
  const { partition, star, task } = sweep;
  const wanted = wantedBy(task.options);
  const writer = new TableWriter(task.out, [partition.index], 8 * partition.ids.length);
  const needsLower = wanted.gradient || (wanted.persistence && !task.options.superlevel);
  const lower = needsLower && star instanceof Star ? new LowerStar(star) : undefined;
  const features = [
    ...others,
    wanted.distortion && distortion(sweep, writer),
    wanted.critical && criticalPoints(sweep, writer),
    wanted.gradient && lower && gradient(sweep, lower, writer),
    ...(traces(task.options) ? startTraces(sweep, lower, partitions) : []),
  ].filter((feature) => !!feature);
  const visitors = [...(lower ? [lower] : []), ...features.flatMap((feature) => feature.visitors)];
  await writer.fill(partition.ids.length, (from, to) => star.sweep(visitors, from, to));
  const outcomes: Outcome[] = [{ counts: await writer.close() }];
  for (const feature of features) outcomes.push(await feature.finish());
  return addOutcomes(outcomes);
}

export async function gatherFeatures(
  total: Required<Outcome>,
  state: MeshState,
  task: Coordinator<MeshOptions>,
): Promise<Pick<Progress, "tallies" | "isOpen">> {
  const { options, scratch } = task;
  if (options.paraview && wantedBy(options).critical) {
    await writeIndex(task.out, "critical_points", total.sizes, criticalIndex);
  }
  for (const [name, receipts] of Object.entries(total.receipts)) {
    await sealShuffle(task, name, receipts, name === keys.asks(0) ? state.lanes : state.partitions);
  }
  const isOpen = keys.asks(0) in total.receipts;
  return { ...(await saveTally(scratch, state, total)), isOpen };
}

function distortion({ partition, star, task }: Sweep, writer: TableWriter): Feature {
  const visitor = new Distortion(star, partition, task.options.fieldScale, writer.buffer(tables.distortion));
  const halo = task.options.paraview ? new HaloValues(partition, visitor.values) : undefined;
  return {
    visitors: halo ? [visitor, halo] : [visitor],
    async finish() {
      const sketches = [sketchDistortion(visitor.values.filter((value) => !Number.isNaN(value)))];
      if (!halo) return { counts: {}, sketches };
      await task.scratch.write(keys.distortion(partition.index), bytesOf(visitor.values));
      const records = { records: halo.records.view(), width: 2, reducerOf: halo.partitions.view() };
      const receipt = await shuffleRecords(task, keys.haloDistortion, partition.index, records);
      return { counts: {}, sketches, receipts: { [keys.haloDistortion]: [receipt] } };
    },
  };
}

function criticalPoints({ partition, star, task }: Sweep, writer: TableWriter): Feature {
  const homology = star instanceof Star ? new LinkHomology(star) : new StencilHomology(star);
  const visitor = new CriticalPoints(homology, partition, writer.buffer(tables.criticalPoints));
  return {
    visitors: [visitor],
    async finish() {
      const found = visitor.found();
      if (task.options.paraview && found.ids.length > 0) {
        await task.out.write(pieceKey("critical_points", partition.index), encodeCriticalPiece(found));
      }
      const counts = numberedCounts("criticalPoints", occurrences(found.types, CRITICAL_TYPES.length));
      return { counts, sketches: [sketchCritical(found)], sizes: [found.ids.length] };
    },
  };
}

function gradient({ partition }: Sweep, lower: LowerStar, writer: TableWriter): Feature {
  const pairs = [0, 1, 2].map(() => writer.buffer(tables.gradient));
  const visitor = new GradientRows(lower, partition, pairs, writer.buffer(tables.criticalCells));
  return { visitors: [visitor], finish: async () => ({ counts: numberedCounts("criticalCells", visitor.counts) }) };
}
