/** With `--method entropy`: cuts each list to the size at which it mixes trajectories. */

import { ranges } from "../../../lib/arrays.ts";
import { InputError } from "../../../lib/errors.ts";
import { growNeighborhoods, type Trajectories, tallyTrajectories } from "../../../lib/isomap/embed/entropy.ts";
import type { Edges } from "../../../lib/isomap/graph/types.ts";
import { formatCount } from "../../../lib/units.ts";
import type { Task } from "../../runtime/stage.ts";
import { loadNeighbors } from "../knn/lists.ts";
import type { NeighborLists } from "../knn/state.ts";
import { loadAbout, loadRows } from "../points/sets.ts";
import type { PointSet } from "../points/state.ts";
import { BYTES_PER_LINK } from "./batch.ts";
import { listRanges, loadLinks } from "./links.ts";
import type { IsomapOptions } from "./options.ts";
import { neighborsOf } from "./sizes.ts";
import { keys } from "./state.ts";

const ROWS_AT_ONCE = 2 ** 14;

/** Saves the `Mixing`, and returns the links that are left. */
export async function growLinks(task: Task<IsomapOptions>, input: PointSet, lists: NeighborLists): Promise<Edges[]> {
  const { options, scratch } = task;
  const trajectories = await readTrajectories(task, input);
  const [sizes, entropies] = [new Uint32Array(lists.count), new Float64Array(lists.count)];
  for (const { from, to } of listRanges(lists)) {
    const grown = growNeighborhoods(
      await loadNeighbors(scratch, lists, from, to),
      trajectories,
      neighborsOf(options),
      options.entropy,
    );
    sizes.set(grown.sizes, from);
    entropies.set(grown.entropies, from);
  }
  task.requireMemory(
    BYTES_PER_LINK * sizes.reduce((sum, size) => sum + size),
    "The graph",
    "Lower --max-extra or --entropy.",
  );
  const links = await loadLinks(task, lists, sizes);
  const tallies = tallyTrajectories(trajectories, entropies, links, options.entropy);
  if (tallies.length === 1)
    task.warn(`All points lie on one trajectory, so each takes the most neighbours. Check --trajectory.`);
  await scratch.save(keys.mixing, { ...trajectories, sizes, entropies, tallies });
  return links;
}

async function readTrajectories({ options, scratch }: Task<IsomapOptions>, input: PointSet): Promise<Trajectories> {
  const { columns } = await loadAbout(scratch, input);
  const label = columns.labels.indexOf(columns.trajectory as string);
  const known = new Map<string, number>();
  const codes = new Uint32Array(input.points);
  for (const { from, to } of ranges(input.rows, ROWS_AT_ONCE)) {
    const { firstPoint, usable, labels } = await loadRows(scratch, input, from, to);
    const cells = labels[label].values;
    for (let row = 0, point = firstPoint; row < usable.length; row++) {
      if (!usable[row]) continue;
      if (cells[row] === null || cells[row] === "" || Number.isNaN(cells[row])) {
        throw new InputError(
          "--trajectory",
          `data row ${formatCount(from + row + 1)} has no ${options.trajectory}. Fill it in, or remove the row.`,
        );
      }
      const name = String(cells[row]);
      if (!known.has(name)) known.set(name, known.size);
      codes[point++] = known.get(name) as number;
    }
  }
  return { names: [...known.keys()], codes };
}
