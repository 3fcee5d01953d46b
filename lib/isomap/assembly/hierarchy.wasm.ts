/** Shortest paths from sixteen sources in a contraction hierarchy: one pass up its arcs, and one down. */
import { clearLanes, lanesOf, relax } from "./lanes";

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

/** Each vertex takes its lengths from those above it, in eight registers. It skips what only earlier vertices need. */
export function descend(starts: usize, sources: usize, weights: usize, firstNeeded: u32): void {
  const lanes = panel;
  for (let rank = vertexCount; rank-- > 0; ) {
    const own = lanesAt(rank);
    const isAboveSource = load<u8>(flags + rank);
    store<u8>(flags + rank, 0);
    if (load<u32>(highest + 4 * rank) < firstNeeded) continue;
    let a = f64x2.splat(Infinity);
    let b = a;
    let c = a;
    let d = a;
    let e = a;
    let f = a;
    let g = a;
    let h = a;
    if (isAboveSource) {
      a = v128.load(own);
      b = v128.load(own, 16);
      c = v128.load(own, 32);
      d = v128.load(own, 48);
      e = v128.load(own, 64);
      f = v128.load(own, 80);
      g = v128.load(own, 96);
      h = v128.load(own, 112);
    }
    const end: usize = load<u32>(starts + 4 * rank, 4);
    for (let arc: usize = load<u32>(starts + 4 * rank); arc < end; arc++) {
      const from = lanesOf(lanes, load<u32>(sources + 4 * arc));
      const weight = v128.load64_splat(weights + 8 * arc);
      a = f64x2.pmin(a, f64x2.add(weight, v128.load(from)));
      b = f64x2.pmin(b, f64x2.add(weight, v128.load(from, 16)));
      c = f64x2.pmin(c, f64x2.add(weight, v128.load(from, 32)));
      d = f64x2.pmin(d, f64x2.add(weight, v128.load(from, 48)));
      e = f64x2.pmin(e, f64x2.add(weight, v128.load(from, 64)));
      f = f64x2.pmin(f, f64x2.add(weight, v128.load(from, 80)));
      g = f64x2.pmin(g, f64x2.add(weight, v128.load(from, 96)));
      h = f64x2.pmin(h, f64x2.add(weight, v128.load(from, 112)));
    }
    v128.store(own, a);
    v128.store(own, b, 16);
    v128.store(own, c, 32);
    v128.store(own, d, 48);
    v128.store(own, e, 64);
    v128.store(own, f, 80);
    v128.store(own, g, 96);
    v128.store(own, h, 112);
  }
}

function lanesAt(rank: usize): usize {
  return lanesOf(panel, load<u32>(vertices + 4 * rank));
}
