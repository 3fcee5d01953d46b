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
