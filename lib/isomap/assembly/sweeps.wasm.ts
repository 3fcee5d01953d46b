/**
 * Shortest paths from sixteen sources at once. Seen from afar, nearby sources reach the vertices in almost the same
 * order. So the vertices are visited in the Dijkstra order of one source, forward and back, each only if one of its
 * lengths has fallen, until none has. The order decides the cost alone: the lengths are Dijkstra's, to the bit.
 */
import { attachGraph, lengths, order, places, settled, starts, targets, vertexCount, weights } from "./dijkstra";
import { clearLanes, lanesOf, relax } from "./lanes";

export { offer, reset, settleAll } from "./dijkstra";
export { copyLanes, infinities, longestIn } from "./lanes";

let panel: usize = 0;
/** A byte for each place in the order: whether its vertex has lengths to pass on. */
let flags: usize = 0;
/** The last place of a source. */
let lastSeed: usize = 0;

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function attach(vertices: usize, startsAt: usize, targetsAt: usize, weightsAt: usize, panelAt: usize): void {
  attachGraph(vertices, startsAt, targetsAt, weightsAt);
  panel = panelAt;
  flags = heap.alloc(vertices + 16);
}

export function clear(): void {
  for (let v: usize = 0; v < vertexCount; v++) clearLanes(lanesOf(panel, v));
  memory.fill(flags, 0, vertexCount);
  lastSeed = 0;
}

export function seed(lane: usize, vertex: usize, length: f64): void {
  const at = lanesOf(panel, vertex) + 8 * lane;
  store<f64>(at, min(length, load<f64>(at)));
  const place: usize = load<u32>(places + 4 * vertex);
  store<u8>(flags + place, 1);
  lastSeed = max(lastSeed, place);
}

/** Copies the last single search into a lane. */
export function keepLane(lane: usize): void {
  for (let v: usize = 0; v < vertexCount; v++) store<f64>(lanesOf(panel, v) + 8 * lane, load<f64>(lengths + 8 * v));
}

/**
 * Sweeps until nothing falls, or gives up after `visitsPerVertex`. A head of the order that holds all the sources is
 * finished first and then grows, so that corrections near them do not each travel across the whole graph.
 */
export function sweep(visitsPerVertex: f64): bool {
  let allowed = <i64>(visitsPerVertex * <f64>settled);
  for (let end: usize = 0; end < settled; ) {
    end = min(settled, max(2 * lastSeed + 16, end + (end >> 3) + 64) & ~15);
    for (let visits: usize = 1; visits > 0; ) {
      visits = forward(end);
      if (visits > 0) visits += backward(end);
      allowed -= visits;
      if (allowed < 0) return false;
    }
  }
  return true;
}

function forward(end: usize): usize {
  let visits: usize = 0;
  for (let run: usize = 0; run < end; run += 16) {
    if (!v128.any_true(v128.load(flags + run))) continue;
    for (let place = run; place < run + 16; place++) if (load<u8>(flags + place)) visits += visit(place);
  }
  return visits;
}

function backward(end: usize): usize {
  let visits: usize = 0;
  for (let run = (end + 15) & ~15; run > 0; run -= 16) {
    if (!v128.any_true(v128.load(flags + run - 16))) continue;
    for (let place = run; place > run - 16; place--) if (load<u8>(flags + place - 1)) visits += visit(place - 1);
  }
  return visits;
}

function visit(place: usize): usize {
  store<u8>(flags + place, 0);
  const vertex: usize = load<u32>(order + 4 * place);
  const own = lanesOf(panel, vertex);
  const end: usize = load<u32>(starts + 4 * vertex, 4);
  for (let arc: usize = load<u32>(starts + 4 * vertex); arc < end; arc++) {
    const target: usize = load<u32>(targets + 4 * arc);
    const fell = inline.always(relax(own, lanesOf(panel, target), v128.load64_splat(weights + 8 * arc)));
    const flag = flags + load<u32>(places + 4 * target);
    store<u8>(flag, load<u8>(flag) | <u8>fell);
  }
  return 1;
}
