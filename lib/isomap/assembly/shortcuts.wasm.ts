/**
 * The weights of a hierarchy's arcs. Rank r's neighbours above are the ascending u32s of `above` from `starts[r]`,
 * and they form a clique. Each has an f64 in `up` for the arc to it, and one in `down` for the arc from it. In an
 * undirected graph those two arrays are one.
 */

/** Most triangles lie in large cliques, whose vertices have the same neighbours. Those are taken so many at once. */
const RUN: usize = 8;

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
      for (let second = first + 1; second < end; ) {
        if (isRun(above, second, end, across)) {
          lowerRun(up, across, fromFirst, up, second);
          if (up !== down) lowerRun(down, across, toFirst, down, second);
          second += RUN;
          across += RUN;
          continue;
        }
        while (at(above, across) < at(above, second)) across++;
        lower(up, across, fromFirst + weight(up, second));
        if (up !== down) lower(down, across, weight(down, second) + toFirst);
        second++;
        across++;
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
      for (let second = first + 1; second < end; ) {
        if (isRun(above, second, end, across)) {
          lowerRun(toAbove, second, weight(up, first), toAbove, across);
          lower(toAbove, first, leastOfRun(up, second, fromAbove, across));
          if (up !== down) {
            lowerRun(fromAbove, second, weight(down, first), fromAbove, across);
            lower(fromAbove, first, leastOfRun(toAbove, across, down, second));
          }
          second += RUN;
          across += RUN;
          continue;
        }
        while (at(above, across) < at(above, second)) across++;
        lower(toAbove, second, weight(up, first) + weight(toAbove, across));
        lower(toAbove, first, weight(up, second) + weight(fromAbove, across));
        if (up !== down) {
          lower(fromAbove, second, weight(fromAbove, across) + weight(down, first));
          lower(fromAbove, first, weight(toAbove, across) + weight(down, second));
        }
        second++;
        across++;
      }
    }
  }
}

/** Whether the next `RUN` arcs of both lists have the same ends. The list at `across` holds all of the other's. */
function isRun(above: usize, second: usize, end: usize, across: usize): bool {
  return second + RUN <= end && at(above, across + RUN - 1) === at(above, second + RUN - 1);
}

function lowerRun(array: usize, arc: usize, length: f64, addends: usize, from: usize): void {
  const to = array + 8 * arc;
  const rest = addends + 8 * from;
  const first = f64x2.splat(length);
  v128.store(to, f64x2.pmin(v128.load(to), f64x2.add(first, v128.load(rest))));
  v128.store(to, f64x2.pmin(v128.load(to, 16), f64x2.add(first, v128.load(rest, 16))), 16);
  v128.store(to, f64x2.pmin(v128.load(to, 32), f64x2.add(first, v128.load(rest, 32))), 32);
  v128.store(to, f64x2.pmin(v128.load(to, 48), f64x2.add(first, v128.load(rest, 48))), 48);
}

function leastOfRun(firsts: usize, first: usize, seconds: usize, second: usize): f64 {
  const a = firsts + 8 * first;
  const b = seconds + 8 * second;
  const least = f64x2.pmin(
    f64x2.pmin(f64x2.add(v128.load(a), v128.load(b)), f64x2.add(v128.load(a, 16), v128.load(b, 16))),
    f64x2.pmin(f64x2.add(v128.load(a, 32), v128.load(b, 32)), f64x2.add(v128.load(a, 48), v128.load(b, 48))),
  );
  return f64x2.extract_lane(f64x2.pmin(least, i64x2.shuffle(least, least, 1, 0)), 0);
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
