/** Shortest paths from sixteen sources in a contraction hierarchy: one pass up its arcs, and one down. */
import { clearLanes, lanesOf, relax } from "./lanes";

export { copyLanes, infinities, longestIn } from "./lanes";

let panel: usize = 0;
let vertexCount: usize = 0;
/** u32 by rank, as in `Hierarchy`. */
let vertices: usize = 0;
let parents: usize = 0;
let highest: usize = 0;
/** A byte by rank: whether the vertex is above a source, and so has lengths before the pass down. */
let flags: usize = 0;

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function attach(count: usize, verticesAt: usize, parentsAt: usize, highestAt: usize, panelAt: usize): void {
  vertexCount = count;
  vertices = verticesAt;
  parents = parentsAt;
  highest = highestAt;
  panel = panelAt;
  flags = heap.alloc(count);
}

export function seed(lane: usize, rank: usize, length: f64): void {
  for (let above = rank; !load<u8>(flags + above); above = load<u32>(parents + 4 * above)) {
    store<u8>(flags + above, 1);
    clearLanes(lanesAt(above));
  }
  const at = lanesAt(rank) + 8 * lane;
  store<f64>(at, min(length, load<f64>(at)));
}

export function ascend(starts: usize, targets: usize, weights: usize): void {
  for (let rank: usize = 0; rank < vertexCount; rank++) {
    if (!load<u8>(flags + rank)) continue;
    const own = lanesAt(rank);
    const end: usize = load<u32>(starts + 4 * rank, 4);
    for (let arc: usize = load<u32>(starts + 4 * rank); arc < end; arc++) {
      inline.always(relax(own, lanesOf(panel, load<u32>(targets + 4 * arc)), v128.load64_splat(weights + 8 * arc)));
    }
  }
}

/** Each vertex takes its lengths from those above it. It skips what only vertices below `firstNeeded` need. */
export function descend(starts: usize, sources: usize, weights: usize, firstNeeded: u32): void {
  for (let rank = vertexCount; rank-- > 0; ) {
    const isAboveSource = load<u8>(flags + rank);
    store<u8>(flags + rank, 0);
    if (load<u32>(highest + 4 * rank) < firstNeeded) continue;
    const own = lanesAt(rank);
    if (!isAboveSource) inline.always(clearLanes(own));
    const first: usize = load<u32>(starts + 4 * rank);
    const end = sources + 4 * load<u32>(starts + 4 * rank, 4);
    // Eight lanes at a time: with all sixteen, V8 runs out of registers.
    inline.always(gather(own, panel, sources + 4 * first, end, weights + 8 * first));
    inline.always(gather(own + 64, panel + 64, sources + 4 * first, end, weights + 8 * first));
  }
}

function gather(own: usize, lanes: usize, sources: usize, end: usize, weights: usize): void {
  let a = v128.load(own);
  let b = v128.load(own, 16);
  let c = v128.load(own, 32);
  let d = v128.load(own, 48);
  for (; sources < end; sources += 4, weights += 8) {
    const from = lanesOf(lanes, load<u32>(sources));
    const weight = v128.load64_splat(weights);
    a = f64x2.pmin(a, f64x2.add(weight, v128.load(from)));
    b = f64x2.pmin(b, f64x2.add(weight, v128.load(from, 16)));
    c = f64x2.pmin(c, f64x2.add(weight, v128.load(from, 32)));
    d = f64x2.pmin(d, f64x2.add(weight, v128.load(from, 48)));
  }
  v128.store(own, a);
  v128.store(own, b, 16);
  v128.store(own, c, 32);
  v128.store(own, d, 48);
}

function lanesAt(rank: usize): usize {
  return lanesOf(panel, load<u32>(vertices + 4 * rank));
}
