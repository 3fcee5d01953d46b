/** Records the gradient during the sweep, and collapses the paths inside the partition. */
import { StencilField } from "../../../lib/mesh/grid/field.ts";
import { mirrored, reversed } from "../../../lib/mesh/mirror.ts";
import { pickVertices } from "../../../lib/mesh/partition.ts";
import { Neighbours } from "../../../lib/mesh/regions/leaf.ts";
import { LowerStar } from "../../../lib/mesh/star/lower-star.ts";
import { Star } from "../../../lib/mesh/star/star.ts";
import { collapse } from "../../../lib/mesh/trace/collapse.ts";
import { type Field, GradientField } from "../../../lib/mesh/trace/field.ts";
import { Slopes } from "../../../lib/mesh/trace/slopes.ts";
import type { Feature, Sweep } from "../features.ts";
import { wantedBy } from "../options.ts";
import { saveLeaves } from "../regions/start.ts";
import { tracesTwice } from "../sizes.ts";
import { keys } from "../state.ts";
import type { Outcome } from "../tally.ts";
import { beginRound, type Remains, type Traced, tracedIn } from "./rounds.ts";

/** A tet is paired with a triangle, and about as many triangles with an edge. */
const STEPS_PER_TET = 2.2;

/** `lower` comes earlier in the sweep, if the gradient of the ascending order is needed. */
export function startTraces(sweep: Sweep, lower: LowerStar | undefined, partitions: number): Feature[] {
  const { partition, task } = sweep;
  const neighbours = wantedBy(task.options).features ? new Neighbours(partition) : undefined;
  if (!task.options.superlevel) return [startLane(sweep, lower, tracedIn(false, task.options), neighbours)];
  const descent: Feature = { visitors: [], finish: () => traceMirrored(sweep) };
  if (!tracesTwice(task.options)) return [descent];
  const owners = partition.owners.map((owner) => owner + partitions);
  const second = { ...partition, index: partition.index + partitions, owners };
  return [startLane({ ...sweep, partition: second }, lower, tracedIn(true, task.options), neighbours), descent];
}

/** The reverse order takes a sweep of its own. */
function traceMirrored(sweep: Sweep): Promise<Outcome> {
  const order = reversed(sweep.order);
  const star = sweep.star.withRanks(order.rank);
  const lower = star instanceof Star ? new LowerStar(star) : undefined;
  const partition = { ...sweep.partition, ...mirrored(sweep.partition) };
  const lane = startLane({ ...sweep, partition, order, star }, lower, tracedIn(false, sweep.task.options));
  star.sweep(lower ? [lower, ...lane.visitors] : lane.visitors);
  return lane.finish();
}

function startLane(sweep: Sweep, lower: LowerStar | undefined, traced: Traced, neighbours?: Neighbours): Feature {
  const { partition, order, task } = sweep;
  const { morse, persistence, basins, features } = traced;
  const slopes = new Slopes(partition);
  const field = morse || persistence ? fieldOf(sweep, lower) : undefined;
  return {
    visitors: [slopes, field, neighbours].filter((visitor) => visitor !== undefined),
    async finish() {
      const ends = { ...slopes.ends(order), roles: slopes.roles, ids: partition.ids };
      const tops = field && persistence ? field.critical.view().filter((_, at) => at % 4 === 0) : [];
      const remains: Remains = {
        ends: basins || features ? ends : undefined,
        points: pickVertices(partition, tops).points,
      };
      await task.scratch.save(keys.remains(partition.index), remains);
      if (neighbours) await saveLeaves(neighbours, ends, sweep);
      const chains = collapse(partition, { ...ends, rank: order.rank, field, hasBasins: basins || features });
      return beginRound(task, 0, partition.index, chains);
    },
  };
}

function fieldOf({ partition, order, star }: Sweep, lower: LowerStar | undefined): Field | undefined {
  if (!(star instanceof Star)) return new StencilField(star, partition, order.rank);
  return lower && new GradientField(lower, partition, Math.ceil((STEPS_PER_TET * partition.tets.length) / 4));
}
