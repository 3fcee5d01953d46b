/**
 * Following `next` from any half-edge makes a closed *walk*. A walk is either the boundary of a face, with its shell and
 * the holes that are joined to it, or the *outline* of a connected part of the graph. Gen traces *pieces*: the walks that
 * stay in one leaf, and *chains*, the stretches of the others from where they enter a leaf to where they leave it.
 */
import { Growable } from "../arrays.ts";
import { pruneDangles } from "./dangles.ts";
import type { Graph } from "./graph.ts";
import { outlineName, placeName } from "./names.ts";
import { precedes } from "./predicates.ts";

/** In `pieceOf`: a dangle that was pruned, or an edge of another region that has no bearing on this one. */
export const PRUNED = -1;
/** In `pieceOf`: a half-edge of a port that only passes through the region. */
export const PASSING = -2;

export interface Pieces {
  /** The piece of each half-edge. One that enters from another region counts for the chain that follows it. */
  readonly pieceOf: Int32Array;
  /** The chains come first. */
  readonly chains: number;
  /** Of each piece: its first half-edge, and how many it has. */
  readonly firsts: Uint32Array;
  readonly lengths: Uint32Array;
  /** The half-edge that leaves its lowest vertex, and the name that the walk has if that is the lowest of all. */
  readonly lowest: Uint32Array;
  readonly names: Float64Array;
}

export interface Traced {
  readonly pieces: Pieces;
  /** Of each chain: the half-edge before its first, and its last. */
  readonly entries: readonly number[];
  readonly exits: readonly number[];
}

/** The half-edge after this one, when pruned edges are passed over. */
export function nextOnWalk(around: Uint32Array, pieceOf: Int32Array, half: number): number {
  let next = around[half ^ 1];
  while (pieceOf[next] === PRUNED) next = around[next];
  return next;
}

/** `leafOf` is −1 outside the region. With `singly`, every half-edge of an open walk is a chain of its own. */
export function tracePieces(graph: Graph, leafOf: Int32Array, region: number, singly: boolean): Traced {
  const { origin } = graph;
  const tracer = new Tracer(graph, leafOf, region);
  const { pieceOf } = tracer;
  const [entries, exits]: number[][] = [[], []];
  for (const half of findEntries(origin, leafOf, pieceOf)) {
    if (leafOf[origin[half]] < 0) pieceOf[half] = entries.length;
    let last = half;
    do {
      entries.push(last);
      last = tracer.trace(last, singly ? 1 : origin.length);
      exits.push(last);
    } while (leafOf[origin[last ^ 1]] === leafOf[origin[half ^ 1]]);
  }
  for (let half = pieceOf.indexOf(PASSING); half >= 0; half = pieceOf.indexOf(PASSING, half + 1)) {
    if (leafOf[origin[half]] >= 0) tracer.trace(half, origin.length);
  }
  return { pieces: tracer.pieces(entries.length), entries, exits };
}

/** The half-edges that lead into one of the region's leaves. */
function findEntries(origin: Uint32Array, leafOf: Int32Array, pieceOf: Int32Array): number[] {
  const entries: number[] = [];
  for (let half = 0; half < origin.length; half++) {
    const leaf = leafOf[origin[half ^ 1]];
    if (leaf >= 0 && leaf !== leafOf[origin[half]] && pieceOf[half] !== PRUNED) entries.push(half);
  }
  return entries;
}

/** Ports stay, since other regions cannot know of their removal. */
function pruneInCells({ xy, origin, isPort, edges }: Graph): Int32Array {
  const isAnchored = new Uint8Array(xy.length / 2);
  const isRemoved = new Uint8Array(isPort.length).fill(1).fill(0, edges.from, edges.to);
  for (let edge = isPort.indexOf(1); edge >= 0; edge = isPort.indexOf(1, edge + 1)) {
    isAnchored[origin[2 * edge]] = isAnchored[origin[2 * edge + 1]] = 1;
    isRemoved[edge] = 0;
  }
  pruneDangles(origin, isAnchored, isRemoved);
  return markPruned(isRemoved);
}

function markPruned(isRemoved: Uint8Array): Int32Array {
  const pieceOf = new Int32Array(2 * isRemoved.length);
  for (let half = 0; half < pieceOf.length; half++) pieceOf[half] = isRemoved[half >> 1] ? PRUNED : PASSING;
  return pieceOf;
}

class Tracer {
  readonly pieceOf: Int32Array;
  private readonly firsts = new Growable(Uint32Array);
  private readonly lengths = new Growable(Uint32Array);
  private readonly lowest = new Growable(Uint32Array);
  private readonly names = new Growable(Float64Array);

  constructor(
    private readonly graph: Graph,
    private readonly leafOf: Int32Array,
    private readonly region: number,
  ) {
    this.pieceOf = pruneInCells(graph);
  }

  /** Makes a piece of what follows `before`, until it closes, leaves the leaf or has `most`. Returns its last half-edge. */
  trace(before: number, most: number): number {
    const { graph, leafOf, pieceOf } = this;
    const { xy, origin, around } = graph;
    const leaf = leafOf[origin[before ^ 1]];
    const first = nextOnWalk(around, pieceOf, before);
    let last = before;
    let lowest = first;
    let isOutline = false;
    let length = 0;
    do {
      const half = nextOnWalk(around, pieceOf, last);
      const at = 2 * origin[half];
      const best = 2 * origin[lowest];
      if (at === best ? !isOutline : precedes(xy[at], xy[at + 1], xy[best], xy[best + 1])) {
        // Both edges of the corner lead to higher points, and it is the corner that opens to the left.
        isOutline = (half & 1) === 0 && (last & 1) === 1 && (last ^ 1) <= half;
        if (at !== best || isOutline || half < lowest) lowest = half;
      }
      pieceOf[half] = this.firsts.length;
      last = half;
    } while (++length < most && last !== before && leafOf[origin[last ^ 1]] === leaf);
    const name = placeName(this.region, Math.max(0, lowest - 2 * graph.edges.from));
    this.firsts.push(first);
    this.lengths.push(length);
    this.lowest.push(lowest);
    this.names.push(isOutline ? outlineName(name) : name);
    return last;
  }

  pieces(chains: number): Pieces {
    const { pieceOf, firsts, lengths, lowest, names } = this;
    return {
      pieceOf,
      chains,
      firsts: firsts.view(),
      lengths: lengths.view(),
      lowest: lowest.view(),
      names: names.view(),
    };
  }
}
