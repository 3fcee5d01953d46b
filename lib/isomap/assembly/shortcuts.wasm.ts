/**
 * The weights of a hierarchy's arcs. Rank r's neighbours above are the ascending u32s of `above` from `starts[r]`,
 * and they form a clique. Each has an f64 in `up` for the arc to it, and one in `down` for the arc from it. In an
 * undirected graph those two arrays are one.
 */

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

/** From the bottom, makes each arc the shortest path between its ends through lower ranks. */
export function addShortcuts(count: usize, starts: usize, above: usize, up: usize, down: usize): void {
  for (let rank: usize = 0; rank < count; rank++) {
    const end = at(starts, rank + 1);
    for (let first = at(starts, rank); first < end; first++) {
      const toFirst = weight(up, first);
      const fromFirst = weight(down, first);
      let across = at(starts, at(above, first));
      for (let second = first + 1; second < end; second++, across++) {
        while (at(above, across) < at(above, second)) across++;
        lower(up, across, fromFirst + weight(up, second));
        if (up !== down) lower(down, across, weight(down, second) + toFirst);
      }
    }
  }
}

/** From the top, finds the true length between each arc's ends. */
export function findLengths(
  count: usize,
  starts: usize,
  above: usize,
  up: usize,
  down: usize,
  toAbove: usize,
  fromAbove: usize,
): void {
  memory.copy(toAbove, up, 8 * at(starts, count));
  memory.copy(fromAbove, down, 8 * at(starts, count));
  for (let rank = count; rank-- > 0; ) {
    const end = at(starts, rank + 1);
    for (let first = at(starts, rank); first < end; first++) {
      let across = at(starts, at(above, first));
      for (let second = first + 1; second < end; second++, across++) {
        while (at(above, across) < at(above, second)) across++;
        lower(toAbove, second, weight(up, first) + weight(toAbove, across));
        lower(toAbove, first, weight(up, second) + weight(fromAbove, across));
        if (up === down) continue;
        lower(fromAbove, second, weight(fromAbove, across) + weight(down, first));
        lower(fromAbove, first, weight(toAbove, across) + weight(down, second));
      }
    }
  }
}

function at(array: usize, index: usize): usize {
  return load<u32>(array + 4 * index);
}

function weight(array: usize, arc: usize): f64 {
  return load<f64>(array + 8 * arc);
}

/** Lengths are not negative, so their bits order as they do, and integers compare without a branch. */
function lower(array: usize, arc: usize, length: f64): void {
  store<i64>(array + 8 * arc, min(load<i64>(array + 8 * arc), reinterpret<i64>(length)));
}
