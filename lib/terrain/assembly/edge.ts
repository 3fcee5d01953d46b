/** Simplifies one edge of a tile from that edge's posts alone, so that both tiles that share it choose the same. */
import { grid, MAX_GRID, posts, stored } from "./posts";

/** The posts that were chosen, as steps along the edge: the lattice's, then the others in the order of choosing. */
export const chosen = new StaticArray<i32>(MAX_GRID + 1);
/** Of the segment that starts at each chosen post: where it ends, its worst post, and that post's error. */
const ends = new StaticArray<i32>(MAX_GRID + 1);
const worstSteps = new StaticArray<i32>(MAX_GRID + 1);
const errors = new StaticArray<f64>(MAX_GRID + 1);

export let chosenCount: i32 = 0;

/**
 * The edge's posts are `first`, `first + stride` and so on. Starts from `cells` equal segments, and adds the worst
 * post until all are within `allowed` or `limit` are chosen. Returns the error that remains.
 */
export function simplifyEdge(first: i32, stride: i32, cells: i32, allowed: f64, limit: i32): f64 {
  const length = grid / cells;
  for (chosenCount = 0; chosenCount <= cells; chosenCount++) {
    chosen[chosenCount] = chosenCount * length;
    measureSegment(first, stride, chosenCount, min(grid, (chosenCount + 1) * length));
  }
  let worst = worstSegment();
  while (errors[worst] > allowed && chosenCount < limit) {
    chosen[chosenCount] = worstSteps[worst];
    measureSegment(first, stride, chosenCount, ends[worst]);
    measureSegment(first, stride, worst, chosen[chosenCount++]);
    worst = worstSegment();
  }
  return errors[worst];
}

function worstSegment(): i32 {
  let worst = 0;
  for (let segment = 1; segment < chosenCount; segment++) if (errors[segment] > errors[worst]) worst = segment;
  return worst;
}

function measureSegment(first: i32, stride: i32, segment: i32, end: i32): void {
  const start = chosen[segment];
  const base = f64(posts[first + start * stride]);
  const slope = (f64(posts[first + end * stride]) - base) / f64(stored(end) - stored(start));
  ends[segment] = end;
  errors[segment] = 0;
  for (let step = start + 1; step < end; step++) {
    const error = abs(base + slope * (stored(step) - stored(start)) - f64(posts[first + step * stride]));
    if (error > errors[segment]) {
      errors[segment] = error;
      worstSteps[segment] = step;
    }
  }
}
