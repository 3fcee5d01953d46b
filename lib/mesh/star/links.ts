/** The links of a partition's own vertices. A tet of a vertex is a triangle of its link, and so on down. */
import type { Partition } from "../partition.ts";

/** Vertex v has `items[starts[v]]` up to `items[starts[v + 1]]`: simplices as local vertices, lowest rank first. */
export interface Lists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

export interface Links {
  /** From VT. */
  readonly triangles: Lists;
  /** From VF and VE, where the strategy has joined those too. They may list a simplex twice. */
  readonly edges?: Lists;
  readonly vertices?: Lists;
}

/** VT by counting sort, with each tet's other corners written out so that a star is read in sequence: 48 bytes a tet. */
export function linksOf({ tets, owners, index }: Partition, rank: Int32Array): Links {
  const next = new Int32Array(owners.length + 2);
  for (let at = 0; at < tets.length; at++) next[tets[at] + 2] += 3;
  for (let v = 0; v < owners.length; v++) next[v + 2] = next[v + 1] + (owners[v] === index ? next[v + 2] : 0);
  const items = new Int32Array(next[owners.length + 1]);
  const sorted = new Int32Array(4);
  const add = (vertex: number, a: number, b: number, c: number): void => {
    if (owners[vertex] !== index) return;
    const at = next[vertex + 1];
    items[at] = a;
    items[at + 1] = b;
    items[at + 2] = c;
    next[vertex + 1] = at + 3;
  };
  for (let at = 0; at < tets.length; at += 4) {
    sortByRank(tets, at, rank, sorted);
    add(sorted[0], sorted[1], sorted[2], sorted[3]);
    add(sorted[1], sorted[0], sorted[2], sorted[3]);
    add(sorted[2], sorted[0], sorted[1], sorted[3]);
    add(sorted[3], sorted[0], sorted[1], sorted[2]);
  }
  return { triangles: { starts: next.subarray(0, owners.length + 1), items } };
}

/** Groups the rows of a relation, each a vertex and then the `width - 1` other corners of a simplex around it. */
export function listsOf(rows: Int32Array, width: number, rank: Int32Array): Lists {
  const next = new Int32Array(rank.length + 2);
  for (let at = 0; at < rows.length; at += width) next[rows[at] + 2] += width - 1;
  for (let v = 0; v < rank.length; v++) next[v + 2] += next[v + 1];
  const items = new Int32Array(next[rank.length + 1]);
  for (let at = 0; at < rows.length; at += width) {
    const start = next[rows[at] + 1];
    for (let k = 1; k < width; k++) {
      let place = start + k - 1;
      for (; place > start && rank[items[place - 1]] > rank[rows[at + k]]; place--) items[place] = items[place - 1];
      items[place] = rows[at + k];
    }
    next[rows[at] + 1] += width - 1;
  }
  return { starts: next.subarray(0, rank.length + 1), items };
}

/** Each simplex of `width` vertices with its first and last swapped. */
export function turned({ starts, items }: Lists, width: number): Lists {
  const swapped = items.slice();
  for (let at = 0; at < items.length; at += width) {
    swapped[at] = items[at + width - 1];
    swapped[at + width - 1] = items[at];
  }
  return { starts, items: swapped };
}

/** In tets. */
export function largestStar({ triangles: { starts } }: Links): number {
  let most = 0;
  for (let vertex = 1; vertex < starts.length; vertex++) most = Math.max(most, starts[vertex] - starts[vertex - 1]);
  return most / 3;
}

/** Counts the corners below each, without a branch. */
function sortByRank(tets: Int32Array, at: number, rank: Int32Array, sorted: Int32Array): void {
  const a = rank[tets[at]];
  const b = rank[tets[at + 1]];
  const c = rank[tets[at + 2]];
  const d = rank[tets[at + 3]];
  sorted[((b - a) >>> 31) + ((c - a) >>> 31) + ((d - a) >>> 31)] = tets[at];
  sorted[((a - b) >>> 31) + ((c - b) >>> 31) + ((d - b) >>> 31)] = tets[at + 1];
  sorted[((a - c) >>> 31) + ((b - c) >>> 31) + ((d - c) >>> 31)] = tets[at + 2];
  sorted[((a - d) >>> 31) + ((b - d) >>> 31) + ((c - d) >>> 31)] = tets[at + 3];
}
