/** The records that grouping sends between partitions and shards, all of doubles. */
import { KEY } from "./keys.ts";
import { ROW } from "./rows.ts";

/** A key, and the partition's first point that has it. */
export const CLAIM = KEY + 1;
/** A point, then `AWAITS`, `REUSES` or a point elsewhere that follows it, then the row that it reuses. */
export const NOTICE = 2 + ROW;
export const AWAITS = -1;
export const REUSES = -2;
/** A point, and its leader's row. */
export const DELIVERY = 1 + ROW;
/** A key, and its leader's row. */
export const ENTRY = KEY + ROW;

export type RowOf = (point: number) => Float64Array;

/** Where the claims of leaders start. The rows of earlier windows are put in place on the way. */
export function leadingClaims(claims: Float64Array, notices: Float64Array, rowOf: RowOf): number[] {
  const followers = new Set<number>();
  for (let at = 0; at < notices.length; at += NOTICE) {
    if (notices[at + 1] < 0) followers.add(notices[at]);
    if (notices[at + 1] === REUSES) rowOf(notices[at]).set(notices.subarray(at + 2, at + NOTICE));
  }
  const leading: number[] = [];
  for (let at = 0; at < claims.length; at += CLAIM) if (!followers.has(claims[at + KEY])) leading.push(at);
  return leading;
}

export function deliveries(notices: Float64Array, rowOf: RowOf): Float64Array {
  const records = new Float64Array((notices.length / NOTICE) * DELIVERY);
  let length = 0;
  for (let at = 0; at < notices.length; at += NOTICE) {
    if (notices[at + 1] < 0) continue;
    records[length] = notices[at + 1];
    records.set(rowOf(notices[at]), length + 1);
    length += DELIVERY;
  }
  return records.subarray(0, length);
}

export function entries(claims: Float64Array, leading: readonly number[], rowOf: RowOf): Float64Array {
  const records = new Float64Array(leading.length * ENTRY);
  for (const [entry, at] of leading.entries()) {
    records.set(claims.subarray(at, at + KEY), entry * ENTRY);
    records.set(rowOf(claims[at + KEY]), entry * ENTRY + KEY);
  }
  return records;
}
