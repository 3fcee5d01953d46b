/** The part of the Morse complex that a range of partitions has not settled. */
import { concat } from "../../arrays.ts";
import { CELL, ChainBuilder, type Chains, rowFinder } from "../trace/chains.ts";

export interface Complex {
  /** A row for each unsettled critical cell of these partitions. Its terms may be cells of others. */
  readonly chains: Chains;
  /** x, y and z of each row's highest vertex. */
  readonly points: Float64Array;
  /** Two for each row: the first and the last partition whose boundaries may name its cell. */
  readonly users: Int32Array;
}

/** Widens `users`, given the names of the complex's cells that occur in each other partition's boundaries. */
export function addUses(
  { chains, users }: Complex,
  uses: readonly (readonly [user: number, names: Float64Array])[],
): void {
  if (uses.length === 0) return;
  const findRow = rowFinder(chains);
  for (const [user, names] of uses) {
    for (let at = 0; at < names.length; at += CELL.keyWidth) {
      const row = findRow(names, at);
      users[2 * row] = Math.min(users[2 * row], user);
      users[2 * row + 1] = Math.max(users[2 * row + 1], user);
    }
  }
}

export function mergeComplexes(parts: readonly Complex[]): Complex {
  if (parts.length === 1) return parts[0];
  const builder = new ChainBuilder();
  for (const { chains } of parts) for (let row = 0; row < chains.heads.length; row++) builder.copyRow(chains, row);
  const [points, users] = [parts.map((part) => part.points), parts.map((part) => part.users)];
  return { chains: builder.finish(), points: concat(Float64Array, points), users: concat(Int32Array, users) };
}
