/** Shortest paths in a sparse graph, `LANES` sources at a time. */

import hierarchyKernel from "../../../generated/isomap/hierarchy.wasm.ts";
import sweepsKernel from "../../../generated/isomap/sweeps.wasm.ts";
import { invertOrder } from "../../arrays.ts";
import { instantiate } from "../../wasm.ts";
import type { Graph } from "../graph/types.ts";
import { Heap, type HeapExports } from "./heap.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { LANES, type Panel, type PanelSolver, type Seeds } from "./types.ts";

type Arcs = [starts: number, targets: number, weights: number];

interface PanelKernel extends HeapExports {
  copyLanes(panel: number, places: number, vertices: number, rows: number, lanes: number, isSingle: boolean): void;
  longestIn(panel: number, vertices: number): number;
  readonly infinities: WebAssembly.Global;
}

export interface KernelSolver extends PanelSolver {
  /** Its panels lie in this kernel's memory. */
  readonly kernel: PanelKernel;
}

interface Sweeps extends PanelKernel {
  attach(vertices: number, ...at: [...Arcs, panel: number]): void;
  reset(): void;
  offer(vertex: number, length: number): void;
  settleAll(forgets: boolean): void;
  keepLane(lane: number): void;
  clear(): void;
  seed(lane: number, vertex: number, length: number): void;
  sweep(visitsPerVertex: number): number;
}

interface Passes extends PanelKernel {
  attach(count: number, vertices: number, parents: number, highest: number, panel: number): void;
  seed(lane: number, rank: number, length: number): void;
  ascend(...arcs: Arcs): void;
  descend(...arcs: [...Arcs, firstNeeded: number]): void;
}

/** A search from one source costs about as much as this many visits to each vertex. */
const VISITS_PER_SEARCH = 2;
const FEWEST_LANES_TO_SWEEP = 4;
/** In panels. */
const FIRST_PAUSE = 2;

/** What a solver takes besides the graph that it is made from. */
export function panelSolverBytes(vertices: number, arcs: number): number {
  return (8 * LANES + 40) * vertices + 12 * arcs;
}

/**
 * For any graph. Where sweeping costs more than a search from each source would, it does those instead,
 * and then waits ever longer before it sweeps again. The lengths are the same either way.
 */
export function panelSolver(graph: Graph, isSwept = true): KernelSolver {
  const count = graph.starts.length - 1;
  const wasm = instantiate<Sweeps>(sweepsKernel);
  const heap = new Heap(wasm);
  const panel = heap.allocate(8 * LANES * count);
  wasm.attach(count, ...copyArcs(heap, graph), panel);
  let pause = FIRST_PAUSE;
  let panelsToWait = isSwept ? 0 : Infinity;
  return solverOf(wasm, ({ k, vertices, lengths }) => {
    const lanes = vertices.length / k;
    const search = (lane: number, forgets: boolean): void => {
      for (let i = lane * k; i < (lane + 1) * k; i++) wasm.offer(vertices[i], lengths[i]);
      wasm.settleAll(forgets);
    };
    const sweep = (): boolean => {
      // The order is the middle source's. Each other source adds what only it reaches.
      wasm.reset();
      for (let turn = 0; turn < lanes; turn++) search((turn + (lanes >> 1)) % lanes, true);
      for (let i = 0; i < vertices.length; i++) wasm.seed(Math.floor(i / k), vertices[i], lengths[i]);
      const isDone = wasm.sweep(VISITS_PER_SEARCH * lanes) !== 0;
      panelsToWait = isDone ? 0 : pause;
      pause = isDone ? FIRST_PAUSE : 4 * pause;
      return isDone;
    };
    wasm.clear();
    if (lanes < FEWEST_LANES_TO_SWEEP || panelsToWait-- > 0 || !sweep()) {
      for (let lane = 0; lane < lanes; lane++) {
        wasm.reset();
        search(lane, false);
        wasm.keepLane(lane);
      }
    }
    return heap.view(Float64Array, panel, LANES * count);
  });
}

/** Several times as fast, wherever the sources lie. */
export function hierarchySolver({ vertices, parents, highest, up, down }: Hierarchy): KernelSolver {
  const wasm = instantiate<Passes>(hierarchyKernel);
  const heap = new Heap(wasm);
  const panel = heap.allocate(8 * LANES * vertices.length);
  const upArcs = copyArcs(heap, up);
  const downArcs = down ? copyArcs(heap, down) : upArcs;
  wasm.attach(vertices.length, heap.copy(vertices), heap.copy(parents), heap.copy(highest), panel);
  const ranks = invertOrder(vertices);
  return solverOf(wasm, ({ k, vertices: seeds, lengths }, firstNeeded) => {
    for (let i = 0; i < seeds.length; i++) wasm.seed(Math.floor(i / k), ranks[seeds[i]], lengths[i]);
    wasm.ascend(...upArcs);
    wasm.descend(...downArcs, firstNeeded);
    return heap.view(Float64Array, panel, LANES * ranks.length);
  });
}

function solverOf(kernel: PanelKernel, solve: (seeds: Seeds, firstNeeded: number) => Panel): KernelSolver {
  return {
    kernel,
    from: (sources, firstNeeded = 0) =>
      solve({ k: 1, vertices: Uint32Array.from(sources), lengths: new Float64Array(sources.length) }, firstNeeded),
    fromSeeds: (seeds) => solve(seeds, 0),
  };
}

function copyArcs(heap: Heap, { starts, targets, weights }: Graph): Arcs {
  return [heap.copy(starts), heap.copy(targets), heap.copy(weights)];
}
