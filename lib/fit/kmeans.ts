/**
 * k-means in the plane, where k may be a tenth of the points. A k-d tree over the centres makes a round cost
 * points × log k, not points × k.
 */
import type { Random } from "../random.ts";

const MOST_ROUNDS = 10;
/** Rounds end when fewer than this share of the points change cluster. */
const SETTLED = 0.01;
const LEAF = 6;

export interface Cluster {
  /** The member nearest to the centre. */
  readonly point: number;
  readonly size: number;
}

/** Lloyd's method from `k` random points. `xy` holds pairs, and is standardised in place. No cluster is empty. */
export function cluster(xy: Float64Array, k: number, random: Random): Cluster[] {
  const count = xy.length / 2;
  standardise(xy, 0);
  standardise(xy, 1);
  const seeds = random.sample(count, k);
  const centres = new Float64Array(2 * seeds.length).map((_, i) => xy[2 * seeds[i >> 1] + (i & 1)]);
  const homes = new Uint32Array(count);
  const sizes = new Uint32Array(seeds.length);
  for (let round = 0, moved = count; round < MOST_ROUNDS && moved > SETTLED * count; round++) {
    moved = assign(xy, new CentreTree(centres), homes);
    recentre(xy, homes, centres, sizes);
  }
  const nearest = new Uint32Array(seeds.length);
  const distances = new Float64Array(seeds.length).fill(Infinity);
  for (let point = 0; point < count; point++) {
    const home = homes[point];
    const distance = (xy[2 * point] - centres[2 * home]) ** 2 + (xy[2 * point + 1] - centres[2 * home + 1]) ** 2;
    if (distance >= distances[home]) continue;
    distances[home] = distance;
    nearest[home] = point;
  }
  return Array.from(sizes, (size, home) => ({ point: nearest[home], size })).filter(({ size }) => size > 0);
}

function standardise(xy: Float64Array, axis: number): void {
  const count = xy.length / 2;
  let [mean, reach, squares] = [0, 0, 0];
  for (let i = axis; i < xy.length; i += 2) mean += xy[i] / count;
  for (let i = axis; i < xy.length; i += 2) reach = Math.max(reach, Math.abs(xy[i] - mean));
  for (let i = axis; i < xy.length; i += 2) squares += ((xy[i] - mean) / reach) ** 2;
  const sd = reach * Math.sqrt(squares / count);
  for (let i = axis; i < xy.length; i += 2) xy[i] = sd > 0 ? (xy[i] - mean) / sd : 0;
}

function assign(xy: Float64Array, tree: CentreTree, homes: Uint32Array): number {
  let moved = 0;
  for (let point = 0; point < homes.length; point++) {
    const home = tree.nearest(xy[2 * point], xy[2 * point + 1], homes[point]);
    if (home !== homes[point]) moved++;
    homes[point] = home;
  }
  return moved;
}

/** A centre without members stays where it is. */
function recentre(xy: Float64Array, homes: Uint32Array, centres: Float64Array, sizes: Uint32Array): void {
  sizes.fill(0);
  for (let point = 0; point < homes.length; point++) {
    const home = homes[point];
    const size = ++sizes[home];
    centres[2 * home] += (xy[2 * point] - centres[2 * home]) / size;
    centres[2 * home + 1] += (xy[2 * point + 1] - centres[2 * home + 1]) / size;
  }
}

/** The middle of each range of `order` parts the rest of it, by x and by y in turn. */
export class CentreTree {
  private readonly order: Uint32Array;
  private x = 0;
  private y = 0;
  private best = 0;
  private bestDistance = 0;

  constructor(private readonly centres: Float64Array) {
    this.order = new Uint32Array(centres.length / 2).map((_, i) => i);
    this.split(0, this.order.length, 0);
  }

  /** `guess` wins a tie, and a good one cuts the search short. */
  nearest(x: number, y: number, guess: number): number {
    this.x = x;
    this.y = y;
    this.best = guess;
    this.bestDistance = Infinity;
    this.consider(guess);
    this.search(0, this.order.length, 0);
    return this.best;
  }

  private split(from: number, to: number, axis: number): void {
    if (to - from <= LEAF) return;
    const middle = (from + to) >>> 1;
    this.select(from, to - 1, middle, axis);
    this.split(from, middle, 1 - axis);
    this.split(middle + 1, to, 1 - axis);
  }

  /** Hoare's selection. */
  private select(first: number, last: number, rank: number, axis: number): void {
    const { order, centres } = this;
    for (let low = first, high = last; low < high; ) {
      const pivot = centres[2 * order[rank] + axis];
      let i = low;
      let j = high;
      while (i <= j) {
        while (centres[2 * order[i] + axis] < pivot) i++;
        while (centres[2 * order[j] + axis] > pivot) j--;
        if (i > j) break;
        const swapped = order[i];
        order[i++] = order[j];
        order[j--] = swapped;
      }
      if (j < rank) low = i;
      if (rank < i) high = j;
    }
  }

  private search(from: number, to: number, axis: number): void {
    if (to - from <= LEAF) {
      for (let i = from; i < to; i++) this.consider(this.order[i]);
      return;
    }
    const middle = (from + to) >>> 1;
    const gap = (axis === 0 ? this.x : this.y) - this.centres[2 * this.order[middle] + axis];
    this.search(gap < 0 ? from : middle + 1, gap < 0 ? middle : to, 1 - axis);
    if (gap * gap >= this.bestDistance) return;
    this.consider(this.order[middle]);
    this.search(gap < 0 ? middle + 1 : from, gap < 0 ? to : middle, 1 - axis);
  }

  private consider(centre: number): void {
    const dx = this.x - this.centres[2 * centre];
    const dy = this.y - this.centres[2 * centre + 1];
    if (dx * dx + dy * dy >= this.bestDistance) return;
    this.bestDistance = dx * dx + dy * dy;
    this.best = centre;
  }
}
