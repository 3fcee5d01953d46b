/**
 * Relations by a shuffle from the tet table, keyed by simplex. A record is a simplex of some tet, with the ids of its
 * key face first and then the others. The reducer of a key sees everything around it.
 */
import { groupByKey } from "../../arrays.ts";
import { Locator } from "../locator.ts";
import type { Partition } from "../partition.ts";
import { hashRow, RowTable } from "../row-table.ts";
import { choices, type RelationRows } from "./relation-rows.ts";

export interface RecordShape {
  /** The ids in the key, and in the whole simplex. */
  readonly key: number;
  readonly size: number;
  /** One more than `size` if the tet's cell follows. */
  readonly width: number;
}

export function shapeOf(from: number, to: number, hasCell: boolean): RecordShape {
  // An adjacency is keyed by the face that neighbours share.
  const key = from === to ? Math.max(1, from) : from + 1;
  const size = from === to ? key + 1 : Math.max(from, to) + 1;
  return { key, size, width: size + (hasCell ? 1 : 0) };
}

/** The distinct records of tets `from` up to `to`. */
export function recordsOf(table: Partition, from: number, to: number, { key, size, width }: RecordShape): Float64Array {
  const { tets, ids, cells } = table;
  const patterns = choices(4, size).flatMap((face) => choices(size, key).map((order) => order.map((k) => face[k])));
  const records = new RowTable(width, size, size === 4 ? patterns.length * (to - from) : to - from);
  const record = new Float64Array(size + 1);
  for (let tet = from; tet < to; tet++) {
    if (width > size) record[size] = cells[tet];
    for (const pattern of patterns) {
      for (let k = 0; k < size; k++) record[k] = ids[tets[4 * tet + pattern[k]]];
      records.add(record);
    }
  }
  return records.rows();
}

/**
 * Gives a record's reducer: each partition has `shares` of them, among which the keys that start with one of its
 * vertices are dealt by hash. A plain hash would send a piece from every mapper to every reducer.
 */
export function partitioner({ ids, owners }: Partition): Partitioner {
  const locator = new Locator(ids, ids.length);
  return (records, width, key, shares) => {
    const firsts = new Float64Array(records.length / width);
    for (let i = 0; i < firsts.length; i++) firsts[i] = records[i * width];
    const vertices = locator.locate(firsts);
    const reducerOf = new Uint32Array(firsts.length);
    // The hash's high bits, since a reducer's own tables take the low ones.
    for (let i = 0; i < firsts.length; i++) {
      reducerOf[i] = owners[vertices[i]] * shares + Math.floor((hashRow(records, i * width, key) / 2 ** 32) * shares);
    }
    return reducerOf;
  };
}

export type Partitioner = (records: Float64Array, width: number, key: number, shares: number) => Uint32Array;

export function distinctRecords(pieces: readonly Float64Array[], { size, width }: RecordShape): Float64Array {
  const records = new RowTable(width, size, pieces.reduce((sum, piece) => sum + piece.length, 0) / width);
  for (const piece of pieces) for (let at = 0; at < piece.length; at += width) records.add(piece, at);
  return records.rows();
}

/** Records that share their first `key` values, side by side. */
export interface Groups {
  readonly starts: Uint32Array;
  readonly order: Uint32Array;
}

export function groupRecords(records: Float64Array, width: number, key: number): Groups {
  const keys = new RowTable(key);
  const keyOf = new Uint32Array(records.length / width);
  for (let i = 0; i < keyOf.length; i++) keyOf[i] = keys.add(records, i * width);
  return groupByKey(keyOf, keys.size);
}

/** Turns a reducer's distinct records into rows, a range of their keys at a time. */
export class KeyedRelation {
  readonly keyCount: number;
  private readonly groups: Groups;
  private readonly apexes: Float64Array;

  constructor(
    private readonly records: Float64Array,
    private readonly shape: RecordShape,
    private readonly rows: RelationRows,
  ) {
    this.groups = groupRecords(records, shape.width, shape.key);
    const { starts } = this.groups;
    this.keyCount = starts.length - 1;
    this.apexes = new Float64Array(starts.subarray(1).reduce((most, end, i) => Math.max(most, end - starts[i]), 0));
  }

  addRows(fromKey: number, toKey: number): void {
    const { records, rows, apexes } = this;
    const { starts, order } = this.groups;
    const { key, size, width } = this.shape;
    for (let group = fromKey; group < toKey; group++) {
      let count = 0;
      for (let i = starts[group]; i < starts[group + 1]; i++) {
        const at = order[i] * width;
        const cell = width > size ? records[at + size] : 0;
        if (rows.from > rows.to) rows.addFaces(records, at, cell);
        else if (rows.from < rows.to) rows.addCoface(records, at, cell);
        else apexes[count++] = records[at + key];
      }
      if (count > 0) rows.addNeighbours(records, order[starts[group]] * width, apexes, count);
    }
  }
}
