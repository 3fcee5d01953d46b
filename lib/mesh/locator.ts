import { IdTable } from "./id-table.ts";
import type { Ids } from "./parts.ts";

/** Finds the positions of global ids in an ascending list: by subtraction if it has no gap, and otherwise by hashing. */
export class Locator {
  private readonly first: number;
  private readonly table: IdTable | undefined;

  /** `ids` is the list, or its first id if it has no gap. */
  constructor(
    ids: Float64Array | number,
    private readonly count: number,
  ) {
    this.first = typeof ids === "number" ? ids : ids[0];
    if (typeof ids === "number" || ids[count - 1] - ids[0] === count - 1) return;
    this.table = new IdTable(count);
    for (let i = 0; i < count; i++) this.table.add(ids[i]);
  }

  /** The position of each id, or −1 for one that is not in the list. */
  locate(wanted: Ids, into: Int32Array = new Int32Array(wanted.length)): Int32Array {
    const { first, count, table } = this;
    if (table) {
      for (let i = 0; i < wanted.length; i++) into[i] = table.find(wanted[i]);
    } else {
      for (let i = 0; i < wanted.length; i++) {
        const position = wanted[i] - first;
        into[i] = position >= 0 && position < count ? position : -1;
      }
    }
    return into;
  }
}
