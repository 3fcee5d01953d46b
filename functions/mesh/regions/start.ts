/** The leaves of the tree of features: begun in the sweep, and closed once the steepest paths are. */
import { pickColumn } from "../../../lib/arrays.ts";
import { SIGNS } from "../../../lib/mesh/regions/extrema.ts";
import { NODE } from "../../../lib/mesh/regions/graph.ts";
import { closeLeaf, type Neighbours } from "../../../lib/mesh/regions/leaf.ts";
import { ASCENT, CELL, type Chains, homeOf, topOf } from "../../../lib/mesh/trace/chains.ts";
import { haloExtrema, type LocalEnds } from "../../../lib/mesh/trace/closed.ts";
import type { Task } from "../../runtime/stage.ts";
import { shuffleRecords } from "../../shared/shuffle.ts";
import type { Sweep } from "../features.ts";
import { keys } from "../state.ts";
import { addOutcomes, type Outcome } from "../tally.ts";
import { LEAF } from "./tree.ts";

/** The sweep's partition is numbered as its lane. */
export async function saveLeaves(
  neighbours: Neighbours,
  ends: LocalEnds,
  { partition, order, task }: Sweep,
): Promise<void> {
  for (const [kind, sign] of SIGNS.entries()) {
    const leaf = neighbours.leaf(order, sign, sign > 0 ? ends.down : ends.up, ends.roles);
    await task.scratch.write(keys.openLeaf(kind, partition.index), LEAF.pack(leaf));
  }
}

/** Also tells the other partitions which of their extrema this one's edges end at. */
export async function closeLeaves(
  lane: number,
  partitions: number,
  chains: Chains,
  task: Task<unknown>,
): Promise<Outcome> {
  const partition = lane % partitions;
  const outcomes: Outcome[] = [];
  for (const [kind, sign] of SIGNS.entries()) {
    const cellOf = haloExtrema(lane, chains, sign > 0 ? 0 : ASCENT);
    const open = LEAF.unpack(await task.scratch.read(keys.openLeaf(kind, lane)));
    const leaf = closeLeaf(open, partition, sign, (id) => {
      const cell = cellOf(id);
      return [topOf(chains, cell), chains.cells[CELL.width * cell + CELL.value], homeOf(chains, cell) % partitions];
    });
    await task.scratch.write(keys.leaf(kind, partition), LEAF.pack(leaf));
    const homes = Uint32Array.from(pickColumn(leaf.nodes, NODE.width, NODE.home));
    const records = pickColumn(leaf.nodes, NODE.width, NODE.id).filter((_, node) => homes[node] !== partition);
    const uses = { records, width: 1, reducerOf: homes.filter((home) => home !== partition) };
    const name = keys.users(kind);
    outcomes.push({ counts: {}, receipts: { [name]: [await shuffleRecords(task, name, partition, uses)] } });
  }
  return addOutcomes(outcomes);
}
