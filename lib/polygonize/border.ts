/** What a region tells of its border once every walk has closed. It is about a hundred bytes for each port. */
import { counting } from "../arrays.ts";
import { findRoot } from "../union-find.ts";
import { CLOSURE, RAY } from "./chains.ts";
import type { Region } from "./generate.ts";
import { copyEnds, type Graph, ownPorts } from "./graph.ts";
import { type Relation, relateFaces } from "./labels.ts";
import { indexOf, isOutline, placeName } from "./names.ts";
import { RayCaster } from "./rays.ts";
import { PASSING, PRUNED } from "./walks.ts";

/**
 * One of `ownPorts`: its ends, the walk on its left, its start and its edge counted from the region's first, and the
 * connected part of its cell that it leaves, with 1 if that has a cycle.
 */
export const PORT = { width: 9, ends: 0, walk: 4, vertex: 5, edge: 6, part: 7, hasCycle: 8 } as const;
/** The outline that sent a ray, the half-edge that it met, and that one's walk, or NaN if only its port can tell. */
export const HIT = { width: 6, outline: 0, ends: 1, walk: 5 } as const;

export interface Border {
  readonly ports: Float64Array;
  readonly hits: Float64Array;
  /** The names whose face the region must be told. */
  readonly questions: Float64Array;
  /** For labels: those of its faces that closed in the Rem phase. */
  readonly relations: readonly Relation[];
}

/** Of each piece: the name of its walk, its position in it, and the round in which it closed. */
export interface Walks {
  readonly names: Float64Array;
  readonly positions: Uint32Array;
  readonly rounds: Uint8Array;
}

export function closeWalks({ pieces }: Region, closures: Float64Array): Walks {
  const names = pieces.names.slice();
  const [positions, rounds] = [new Uint32Array(names.length), new Uint8Array(names.length)];
  for (let at = 0; at < closures.length; at += CLOSURE.width) {
    const piece = indexOf(closures[at + CLOSURE.place]);
    names[piece] = closures[at + CLOSURE.name];
    positions[piece] = closures[at + CLOSURE.position];
    rounds[piece] = closures[at + CLOSURE.round];
  }
  return { names, positions, rounds };
}

export interface BorderSettings {
  readonly index: number;
  readonly pad: number;
  readonly withLabels: boolean;
}

export function describeBorder(region: Region, { names }: Walks, rays: Float64Array, settings: BorderSettings): Border {
  const { graph, pieces, hosts } = region;
  const { index, withLabels } = settings;
  const walkOf = (half: number): number =>
    pieces.pieceOf[half] === PASSING ? NaN : names[hosts[pieces.pieceOf[half]]];
  const questions = names.filter(
    (name, piece) => hosts[piece] === piece && (isOutline(name) || (withLabels && piece < pieces.chains)),
  );
  const relations = withLabels ? relateFaces(region, index, names).slice(0, pieces.chains) : [];
  return {
    ports: describePorts(graph, pieces.pieceOf, index, walkOf),
    hits: rays.length > 0 ? castRays(graph, new RayCaster(graph, pieces.pieceOf, settings.pad), rays, walkOf) : rays,
    questions: Float64Array.from(new Set(questions)),
    relations: relations.filter((relation) => relation !== undefined),
  };
}

function describePorts(
  graph: Graph,
  pieceOf: Int32Array,
  index: number,
  walkOf: (half: number) => number,
): Float64Array {
  const halves = ownPorts(graph);
  const ports = new Float64Array(PORT.width * halves.length);
  if (halves.length === 0) return ports;
  const { parents, hasCycle } = findParts(graph, pieceOf);
  for (const [port, half] of halves.entries()) {
    const at = PORT.width * port;
    const part = findRoot(parents, graph.origin[half]);
    copyEnds(graph, half, ports, at + PORT.ends);
    ports[at + PORT.walk] = walkOf(half);
    ports[at + PORT.vertex] = graph.origin[half] - graph.vertices.from;
    ports[at + PORT.edge] = (half >> 1) - graph.edges.from;
    ports[at + PORT.part] = placeName(index, part);
    ports[at + PORT.hasCycle] = hasCycle[part];
  }
  return ports;
}

function findParts(graph: Graph, pieceOf: Int32Array): { parents: Uint32Array; hasCycle: Uint8Array } {
  const parents = counting(graph.xy.length / 2);
  const hasCycle = new Uint8Array(parents.length);
  joinWithinCells(graph, pieceOf, parents, hasCycle);
  return { parents, hasCycle };
}

/** `hasCycle` ends up right for each root. As in `unite`, the lower root wins. */
function joinWithinCells(graph: Graph, pieceOf: Int32Array, parents: Uint32Array, hasCycle: Uint8Array): void {
  const { origin, isPort } = graph;
  for (let edge = 0; edge < isPort.length; edge++) {
    if (isPort[edge] || pieceOf[2 * edge] === PRUNED) continue;
    const a = findRoot(parents, origin[2 * edge]);
    const b = findRoot(parents, origin[2 * edge + 1]);
    parents[Math.max(a, b)] = Math.min(a, b);
    hasCycle[Math.min(a, b)] = hasCycle[a] | hasCycle[b] | +(a === b);
  }
}

function castRays(graph: Graph, caster: RayCaster, rays: Float64Array, walkOf: (half: number) => number): Float64Array {
  const hits = new Float64Array((HIT.width * rays.length) / RAY.width);
  let to = 0;
  for (let at = 0; at < rays.length; at += RAY.width) {
    const half = caster.cast(rays[at + RAY.x], rays[at + RAY.y]);
    if (half < 0) continue;
    hits[to + HIT.outline] = rays[at + RAY.name];
    copyEnds(graph, half, hits, to + HIT.ends);
    hits[to + HIT.walk] = walkOf(half);
    to += HIT.width;
  }
  return hits.slice(0, to);
}
