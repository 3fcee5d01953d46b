/** A panel holds sixteen sources' lengths side by side: 128 bytes, or eight vectors, for each vertex. */

export function lanesOf(panel: usize, vertex: usize): usize {
  return panel + (vertex << 7);
}

export function clearLanes(at: usize): void {
  const far = f64x2.splat(Infinity);
  for (let offset: usize = 0; offset < 128; offset += 16) v128.store(at + offset, far);
}

/** Lowers two lanes at `to` to those at `from` plus `weight`, and returns the bits that changed. */
function relaxPair(from: usize, to: usize, weight: v128): v128 {
  const old = v128.load(to);
  // `pmin` is one instruction. `min` has to mind NaN, which no length is, and takes twice as long.
  const least = f64x2.pmin(old, f64x2.add(v128.load(from), weight));
  v128.store(to, least);
  return v128.xor(old, least);
}

/** Relaxes one arc in all lanes, without a branch, and tells whether any length fell. */
export function relax(from: usize, to: usize, weight: v128): bool {
  let changed = inline.always(relaxPair(from, to, weight));
  changed = v128.or(changed, inline.always(relaxPair(from + 16, to + 16, weight)));
  changed = v128.or(changed, inline.always(relaxPair(from + 32, to + 32, weight)));
  changed = v128.or(changed, inline.always(relaxPair(from + 48, to + 48, weight)));
  changed = v128.or(changed, inline.always(relaxPair(from + 64, to + 64, weight)));
  changed = v128.or(changed, inline.always(relaxPair(from + 80, to + 80, weight)));
  changed = v128.or(changed, inline.always(relaxPair(from + 96, to + 96, weight)));
  return v128.any_true(v128.or(changed, inline.always(relaxPair(from + 112, to + 112, weight))));
}

/** Set by `longestIn`. */
export let infinities: f64 = 0;

/** The greatest finite length in all lanes. It also counts the others. */
export function longestIn(panel: usize, vertices: usize): f64 {
  const far = f64x2.splat(Infinity);
  let even = f64x2.splat(0);
  let odd = even;
  let counts = i64x2.splat(0);
  for (let at = panel, end = lanesOf(panel, vertices); at < end; at += 32) {
    const firstIsFar = f64x2.eq(v128.load(at), far);
    const secondIsFar = f64x2.eq(v128.load(at, 16), far);
    even = f64x2.pmax(even, v128.andnot(v128.load(at), firstIsFar));
    odd = f64x2.pmax(odd, v128.andnot(v128.load(at, 16), secondIsFar));
    counts = i64x2.sub(counts, i64x2.add(firstIsFar, secondIsFar));
  }
  infinities = <f64>(i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1));
  const longest = f64x2.pmax(even, odd);
  return max(f64x2.extract_lane(longest, 0), f64x2.extract_lane(longest, 1));
}

/** So many vertices' lanes stay in the first cache while all sixteen are copied out. */
const RUN: usize = 128;

/** Writes lane l as a row at the address `rows[l]`, with the vertex `places[v]` as its entry v. Both are u32s. */
export function copyLanes(
  panel: usize,
  places: usize,
  vertices: usize,
  rows: usize,
  lanes: usize,
  isSingle: bool,
): void {
  for (let first: usize = 0; first < vertices; first += RUN) {
    const end = min(vertices, first + RUN);
    for (let lane: usize = 0; lane < lanes; lane += 4) {
      if (isSingle) copyFour<f32>(panel, places, first, end, rows, lane, lanes - 1);
      else copyFour<f64>(panel, places, first, end, rows, lane, lanes - 1);
    }
  }
}

/** A lane past the last is written to the last one's row, before that lane itself. */
function copyFour<T>(
  panel: usize,
  places: usize,
  first: usize,
  end: usize,
  rows: usize,
  lane: usize,
  last: usize,
): void {
  const a: usize = load<u32>(rows + 4 * lane);
  const b: usize = load<u32>(rows + 4 * min(last, lane + 1));
  const c: usize = load<u32>(rows + 4 * min(last, lane + 2));
  const d: usize = load<u32>(rows + 4 * min(last, lane + 3));
  for (let v = first; v < end; v++) {
    const from = lanesOf(panel + 8 * lane, load<u32>(places + 4 * v));
    store<T>(d + v * sizeof<T>(), <T>load<f64>(from, 24));
    store<T>(c + v * sizeof<T>(), <T>load<f64>(from, 16));
    store<T>(b + v * sizeof<T>(), <T>load<f64>(from, 8));
    store<T>(a + v * sizeof<T>(), <T>load<f64>(from));
  }
}
