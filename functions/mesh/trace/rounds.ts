/** What the stages of tracing share. */
import { CELL, CHAINS, type Chains } from "../../../lib/mesh/trace/chains.ts";
import type { LocalEnds } from "../../../lib/mesh/trace/closed.ts";
import { openTerms } from "../../../lib/mesh/trace/jump.ts";
import type { Scratch, Task } from "../../runtime/stage.ts";
import { shuffleRecords } from "../../shared/shuffle.ts";
import { type MeshOptions, wantedBy } from "../options.ts";
import type { Wanted } from "../results.ts";
import { keys } from "../state.ts";
import type { Outcome } from "../tally.ts";

/** What a partition keeps of its mesh while paths are traced. */
export interface Remains {
  /** For basins and features. */
  readonly ends: LocalEnds | undefined;
  /** For persistence: x, y and z of each critical cell's highest vertex. */
  readonly points: Float64Array;
}

export type Traced = Pick<Wanted, "morse" | "persistence" | "basins" | "features">;

/**
 * What a lane of paths is for. A partition's first lane has its number. With `--superlevel` that one follows the
 * reverse order for persistence alone, and a second, numbered after all the first ones, serves the other results.
 */
export function tracedIn(isSecond: boolean, options: MeshOptions): Traced {
  const wanted = wantedBy(options);
  if (!options.superlevel) return wanted;
  return isSecond
    ? { ...wanted, persistence: false }
    : { morse: false, persistence: true, basins: false, features: false };
}

/** Saves a partition's chains, and asks for the rows of their open terms. It gives no receipt if there are none. */
export async function beginRound(
  task: Task<unknown>,
  round: number,
  partition: number,
  chains: Chains,
): Promise<Outcome> {
  await task.scratch.write(keys.chains(round, partition), CHAINS.pack(chains));
  const { names, homes } = openTerms(chains);
  if (homes.length === 0) return { counts: {} };
  const records = { records: names, width: CELL.keyWidth, reducerOf: homes };
  return {
    counts: {},
    receipts: { [keys.asks(round)]: [await shuffleRecords(task, keys.asks(round), partition, records)] },
  };
}

export async function loadChains(scratch: Scratch, round: number, partition: number): Promise<Chains> {
  return CHAINS.unpack(await scratch.read(keys.chains(round, partition)));
}
