/**
 * Drops degenerate, repeated and filtered tets. All copies of a tet reach the same partitions, so each partition
 * decides alone. The owner of a tet's lowest vertex counts it.
 */
import { keepTets, type Partition } from "./partition.ts";

const NEAR_TRIES = 6;

export interface Filter {
  readonly minValue?: number;
  readonly maxValue?: number;
  readonly nan: "error" | "drop";
}

export interface Cleaned {
  readonly partition: Partition;
  readonly dropped: Record<"degenerateTets" | "duplicateTets" | "filteredTets", number>;
}

/** Works in place, and needs up to 16 bytes a tet. */
export function clean(raw: Partition, filter: Filter): Cleaned {
  sortCorners(raw.tets);
  const { partition, ...repeats } = dropRepeats(raw);
  const { tets, owners, index } = partition;
  const unwanted = unwantedVertices(raw.values, filter);
  let filteredTets = 0;
  const keeps = (at: number): boolean => {
    const drops = unwanted[tets[at]] | unwanted[tets[at + 1]] | unwanted[tets[at + 2]] | unwanted[tets[at + 3]];
    if (drops && owners[tets[at]] === index) filteredTets++;
    return !drops;
  };
  const kept = unwanted.includes(1) ? keepTets(partition, keeps) : partition;
  return { partition: kept, dropped: { ...repeats, filteredTets } };
}

/** A corner whose value is NaN or infinite, or −1. */
export function firstNonFinite({ tets, values }: Partition): number {
  if (values.every(Number.isFinite)) return -1;
  return tets.find((vertex) => !Number.isFinite(values[vertex])) ?? -1;
}

/** A sorting network without branches: corners come in no predictable order. */
function sortCorners(tets: Int32Array): void {
  for (let at = 0; at < tets.length; at += 4) {
    const ab = excess(tets[at], tets[at + 1]);
    const cd = excess(tets[at + 2], tets[at + 3]);
    const a = tets[at] - ab;
    const b = tets[at + 1] + ab;
    const c = tets[at + 2] - cd;
    const d = tets[at + 3] + cd;
    const ac = excess(a, c);
    const bd = excess(b, d);
    const middle = excess(b - bd, c + ac);
    tets[at] = a - ac;
    tets[at + 1] = b - bd - middle;
    tets[at + 2] = c + ac + middle;
    tets[at + 3] = d + bd;
  }
}

/** `max(a − b, 0)` */
function excess(a: number, b: number): number {
  return (a - b) & ((b - a) >> 31);
}

/** A tet is first sought near the others of its lowest vertex, so an ordered mesh goes through the table in order. */
function dropRepeats(partition: Partition): { partition: Partition; degenerateTets: number; duplicateTets: number } {
  const { tets, cells, owners, index } = partition;
  const shift = Math.clz32(Math.max(8, 0.4 * tets.length));
  // A slot holds the end of a kept tet, or 0.
  const slots = new Int32Array(2 ** (32 - shift));
  const mask = slots.length - 1;
  const slotsPerVertex = slots.length / owners.length;
  let [end, degenerateTets, duplicateTets] = [0, 0, 0];
  for (let at = 0; at < tets.length; at += 4) {
    const a = tets[at];
    const b = tets[at + 1];
    const c = tets[at + 2];
    const d = tets[at + 3];
    if (a === b || b === c || c === d) {
      if (owners[a] === index) degenerateTets++;
      continue;
    }
    const hash = hashOf(a, b, c, d);
    let slot = (a * slotsPerVertex + (hash >>> 27)) & mask;
    let twin = slots[slot];
    for (let tries = 1; twin !== 0 && !isTet(tets, twin - 4, a, b, c, d); tries++) {
      slot = (slot + (tries < NEAR_TRIES ? 1 : (hash >>> shift) | 1)) & mask;
      twin = slots[slot];
    }
    if (twin !== 0) {
      if (owners[a] === index) duplicateTets++;
      if (cells.length > 0) cells[twin / 4 - 1] = Math.min(cells[twin / 4 - 1], cells[at / 4]);
      continue;
    }
    if (cells.length > 0) cells[end / 4] = cells[at / 4];
    tets[end++] = a;
    tets[end++] = b;
    tets[end++] = c;
    tets[end++] = d;
    slots[slot] = end;
  }
  const kept = { ...partition, tets: tets.subarray(0, end), cells: cells.subarray(0, end / 4) };
  return { partition: kept, degenerateTets, duplicateTets };
}

function isTet(tets: Int32Array, at: number, a: number, b: number, c: number, d: number): boolean {
  return tets[at + 3] === d && tets[at + 2] === c && tets[at + 1] === b && tets[at] === a;
}

function hashOf(a: number, b: number, c: number, d: number): number {
  const sum = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35) + Math.imul(d, 0x27d4eb2f);
  return Math.imul(sum ^ (sum >>> 15), 0x2c1b3c6d);
}

export function unwantedVertices(
  values: Float64Array,
  { minValue = -Infinity, maxValue = Infinity, nan }: Filter,
): Uint8Array {
  const unwanted = new Uint8Array(values.length);
  for (let vertex = 0; vertex < values.length; vertex++) {
    const value = values[vertex];
    if (value < minValue || value > maxValue || (nan === "drop" && !Number.isFinite(value))) unwanted[vertex] = 1;
  }
  return unwanted;
}
