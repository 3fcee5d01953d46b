/** Which features an edge came from. */
import { Growable, groupByKey } from "../arrays.ts";
import type { Graph, Span } from "./graph.ts";

const FILES = 2 ** 31;

/** Twice the file, plus 1 for a ring. Above 32 bits is which of its feature's polygons the ring bounds, from 0. */
export function sourceTag(file: number, polygon: number): number {
  return polygon === 0 ? 2 * file : 2 * (file + FILES * (polygon - 1)) + 1;
}

/** The file in an entry of `Features`. */
export const fileOf = (entry: number): number => entry % FILES;

/**
 * Polygons, ascending: half the tag and then the row of each. The parts of a feature are told apart, since they may
 * overlap, and the even-odd rule holds only within one.
 */
export type Features = readonly number[];

/** Each array is empty if no table needs it. */
export interface EdgeSources {
  /** The file and the row of the smallest source of each edge. */
  readonly smallest: Float64Array;
  /** The polygons whose rings run along own edge i an odd number of times: `rings` from `ringStarts[i]` to the next. */
  readonly ringStarts: Uint32Array;
  readonly rings: Float64Array;
}

export function sourcesOfEdges(
  sources: Float64Array,
  edgeOf: Uint32Array,
  { origin, edges: own }: Graph,
  withRings: boolean,
): EdgeSources {
  const smallest = new Float64Array(sources.length > 0 ? origin.length : 0).fill(Infinity);
  for (let segment = 0; segment < sources.length / 2; segment++) {
    const at = 2 * edgeOf[segment];
    const file = sources[2 * segment] >>> 1;
    const row = sources[2 * segment + 1];
    if (file < smallest[at] || (file === smallest[at] && row < smallest[at + 1])) {
      smallest[at] = file;
      smallest[at + 1] = row;
    }
  }
  if (!withRings) return { smallest, ringStarts: new Uint32Array(0), rings: new Float64Array(0) };
  return { smallest, ...ringsOfEdges(sources, edgeOf, own) };
}

function ringsOfEdges(sources: Float64Array, edgeOf: Uint32Array, own: Span): Omit<EdgeSources, "smallest"> {
  const { starts, order } = groupByKey(
    edgeOf.map((edge) => Math.min(edge, own.to)),
    own.to + 1,
  );
  const ringStarts = new Uint32Array(own.to - own.from + 1);
  const rings = new Growable(Float64Array);
  for (let edge = own.from; edge < own.to; edge++) {
    let features: Features = [];
    for (let i = starts[edge]; i < starts[edge + 1]; i++) {
      const at = 2 * order[i];
      if (sources[at] & 1) features = toggle(features, [(sources[at] - 1) / 2, sources[at + 1]]);
    }
    for (const value of features) rings.push(value);
    ringStarts[edge - own.from + 1] = rings.length;
  }
  return { ringStarts, rings: rings.view() };
}

/** The features that are in one set and not in the other: crossing a ring enters its polygon or leaves it. */
export function toggle(a: Features, b: Features): Features {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  const result: number[] = [];
  let i = 0;
  let j = 0;
  while (i < a.length || j < b.length) {
    const order = i === a.length ? 1 : j === b.length ? -1 : a[i] - b[j] || a[i + 1] - b[j + 1];
    if (order < 0) result.push(a[i], a[i + 1]);
    if (order > 0) result.push(b[j], b[j + 1]);
    if (order <= 0) i += 2;
    if (order >= 0) j += 2;
  }
  return result;
}
