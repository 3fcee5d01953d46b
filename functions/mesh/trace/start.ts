/** Records the gradient during the sweep, and collapses the paths inside the partition. */
import { pickVertices } from "../../../lib/mesh/partition.ts";
import type { LowerStar } from "../../../lib/mesh/star/lower-star.ts";
import { collapse } from "../../../lib/mesh/trace/collapse.ts";
import { GradientField } from "../../../lib/mesh/trace/field.ts";
import { Slopes } from "../../../lib/mesh/trace/slopes.ts";
import type { Feature, Sweep } from "../features.ts";
import { wantedBy } from "../options.ts";
import { keys } from "../state.ts";
import { beginRound, type Remains } from "./rounds.ts";

/** A tet is paired with a triangle, and about as many triangles with an edge. */
const STEPS_PER_TET = 2.2;

export function startTrace({ partition, order, task }: Sweep, lower: LowerStar | undefined): Feature {
  const { morse, persistence, basins } = wantedBy(task.options);
  const slopes = new Slopes(partition);
  const expectedSteps = Math.ceil((STEPS_PER_TET * partition.tets.length) / 4);
  const field = lower && (morse || persistence) ? new GradientField(lower, partition, expectedSteps) : undefined;
  return {
    visitors: field ? [slopes, field] : [slopes],
    async finish() {
      const ends = { ...slopes.ends(order), roles: slopes.roles, ids: partition.ids };
      const tops = field && persistence ? field.critical.view().filter((_, at) => at % 4 === 0) : [];
      const remains: Remains = { ends: basins ? ends : undefined, points: pickVertices(partition, tops).points };
      await task.scratch.save(keys.remains(partition.index), remains);
      const chains = collapse(partition, { ...ends, rank: order.rank, field, hasBasins: basins });
      return beginRound(task, 0, partition.index, chains);
    },
  };
}
