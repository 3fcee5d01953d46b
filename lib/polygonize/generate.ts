/** The Gen phase of one region: its graph, its leaves, the walks that close in them, and the chains that do not. */
import { prefixSums } from "../arrays.ts";
import { CHAIN, type Chains } from "./chains.ts";
import { visitDownwards } from "./forest.ts";
import { buildGraph, copyEnds, degreesOf, type Graph } from "./graph.ts";
import { isOutline, OUTSIDE, placeName } from "./names.ts";
import { cellAt, cellsOf, type Layout, subdivide } from "./quadtree.ts";
import { RayCaster } from "./rays.ts";
import type { Segments } from "./segments.ts";
import { type EdgeSources, sourcesOfEdges } from "./sources.ts";
import { type Pieces, type Traced, tracePieces } from "./walks.ts";
import { cellStart, DEEPEST_LEVEL } from "./z-order.ts";

/** All that later stages need of a region. */
export interface Region {
  readonly graph: Graph;
  readonly pieces: Pieces;
  /** The piece whose face each piece is in. Only an outline whose face was found here has another than itself. */
  readonly hosts: Int32Array;
  readonly sources: EdgeSources;
}

export interface Leaf {
  readonly start: number;
  readonly level: number;
}

export interface Generated {
  readonly region: Region;
  /** Those that have a vertex. */
  readonly leaves: readonly Leaf[];
  readonly chains: Chains;
  /** From the outlines whose face may be anywhere. */
  readonly rays: Float64Array;
  readonly faces: number;
}

export interface GenSettings {
  readonly layout: Layout;
  readonly region: number;
  /** The most edges in a leaf. One that has an end elsewhere counts half. */
  readonly capacity: number;
  readonly singly: boolean;
  readonly withLabels: boolean;
}

export function generate(segments: Segments, settings: GenSettings): Generated {
  const { layout, region } = settings;
  const { graph, keys, edgeOf } = buildGraph(segments.xy, layout, region);
  const { leaves, leafOf } = findLeaves(graph, keys, settings);
  const traced = tracePieces(graph, leafOf, region, settings.singly);
  const { pieces } = traced;
  const { hosts, rays } = findHosts(graph, pieces, keys, layout);
  const sources = sourcesOfEdges(segments.sources, edgeOf, graph, settings.withLabels);
  return {
    region: { graph, pieces, hosts, sources },
    leaves,
    chains: describeChains(graph, traced, region, (vertex) => leaves[leafOf[vertex]].start),
    rays,
    faces: pieces.names.subarray(pieces.chains).filter((name) => name > OUTSIDE).length,
  };
}

function findLeaves(
  graph: Graph,
  keys: Float64Array,
  { layout, region, capacity }: GenSettings,
): { leaves: Leaf[]; leafOf: Int32Array } {
  // Most regions are within capacity as a whole, and then their loads need not be counted.
  const mayBeSplit = graph.origin.length > 2 * capacity;
  const loads = { keys, totals: mayBeSplit ? prefixSums(degreesOf(graph)) : new Float64Array(keys.length + 1) };
  const limits = { capacity: 2 * capacity, deepest: DEEPEST_LEVEL };
  const leaves: Leaf[] = [];
  const leafOf = new Int32Array(keys.length).fill(-1);
  const cells = cellsOf(layout, region);
  for (let cell = cells.from; cell < cells.to; cell++) {
    subdivide(loads, limits, layout.starts[cell], layout.levels[cell], (start, level, from, to) => {
      if (to > from) leafOf.fill(leaves.push({ start, level }) - 1, from, to);
    });
  }
  return { leaves, leafOf };
}

/**
 * A cell is convex. So if a ray meets an edge that lies wholly in the cell where it started, no other region has a
 * nearer one. Any other ray is passed on.
 */
function findHosts(
  graph: Graph,
  { pieceOf, chains, lowest, names }: Pieces,
  keys: Float64Array,
  layout: Layout,
): { hosts: Int32Array; rays: Float64Array } {
  const { xy, origin, isPort } = graph;
  const parents = new Int32Array(names.length).fill(-1);
  const rays: number[] = [];
  let caster: RayCaster | undefined;
  for (let piece = chains; piece < names.length; piece++) {
    if (!isOutline(names[piece])) continue;
    caster ??= new RayCaster(graph, pieceOf, layout.margin);
    const vertex = origin[lowest[piece]];
    const [x, y] = [xy[2 * vertex], xy[2 * vertex + 1]];
    const hit = caster.cast(x, y);
    const level = layout.levels[cellAt(layout, keys[vertex])];
    if (hit >= 0 && !isPort[hit >> 1] && cellStart(keys[origin[hit]], level) === cellStart(keys[vertex], level)) {
      parents[piece] = pieceOf[hit];
    } else rays.push(names[piece], x, y, hit < 0 ? -Infinity : xy[2 * origin[hit & ~1]]);
  }
  const hosts = new Int32Array(names.length);
  visitDownwards(parents, (piece, parent) => {
    hosts[piece] = parent < 0 ? piece : hosts[parent];
  });
  return { hosts, rays: Float64Array.from(rays) };
}

function describeChains(graph: Graph, traced: Traced, region: number, leafAt: (vertex: number) => number): Chains {
  const { chains, lowest, names } = traced.pieces;
  const records = new Float64Array(CHAIN.width * chains);
  for (let chain = 0, at = 0; chain < chains; chain++, at += CHAIN.width) {
    const vertex = graph.origin[lowest[chain]];
    copyEnds(graph, traced.entries[chain], records, at + CHAIN.entry);
    copyEnds(graph, traced.exits[chain], records, at + CHAIN.exit);
    records[at + CHAIN.x] = graph.xy[2 * vertex];
    records[at + CHAIN.y] = graph.xy[2 * vertex + 1];
    records[at + CHAIN.name] = names[chain];
    records[at + CHAIN.leaf] = leafAt(vertex);
    records[at + CHAIN.members] = 1;
  }
  return { records, members: new Float64Array(chains).map((_, chain) => placeName(region, chain)) };
}
