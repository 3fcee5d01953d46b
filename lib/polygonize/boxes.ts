/** Boxes around runs of points or edges, and around runs of those. Both come in Z-order, so a run is compact. */

/** The items in a run. */
export const FAN = 16;

/** Finds the items whose run comes near something. The caller tests the items themselves. */
export class BoxTree {
  private readonly levels: Float64Array[];
  private readonly box = new Float64Array(4);
  /** A box must also come within `slack` of the line a x + b y = 0 through the point (x, y), if that is set. */
  private line: { x: number; y: number; a: number; b: number; slack: number } | undefined;

  /** `runs` has the box of each run of the items. */
  constructor(
    runs: Float64Array,
    private readonly items: number,
  ) {
    this.levels = levelsOver(runs);
  }

  static ofPoints(xy: Float64Array): BoxTree {
    const boxes = new Float64Array(2 * xy.length).map((_, i) => xy[2 * (i >> 2) + (i & 1)]);
    return new BoxTree(mergeBoxes(boxes), xy.length / 2);
  }

  inBox(xmin: number, ymin: number, xmax: number, ymax: number, visit: (item: number) => void): void {
    this.box[0] = xmin;
    this.box[1] = ymin;
    this.box[2] = xmax;
    this.box[3] = ymax;
    this.search(this.levels.length - 1, 0, visit);
    this.line = undefined;
  }

  /** `x1` is at most `x2`. */
  nearSegment([x1, y1, x2, y2]: readonly number[], reach: number, visit: (item: number) => void): void {
    const [a, b] = [y1 - y2, x2 - x1];
    this.line = { x: x1, y: y1, a, b, slack: reach * (Math.abs(a) + b) };
    this.inBox(x1 - reach, Math.min(y1, y2) - reach, x2 + reach, Math.max(y1, y2) + reach, visit);
  }

  private search(level: number, parent: number, visit: (item: number) => void): void {
    const { box, line } = this;
    const boxes = this.levels[level];
    for (let node = FAN * parent, end = Math.min(boxes.length >> 2, node + FAN); node < end; node++) {
      const at = 4 * node;
      if (+(boxes[at] > box[2]) | +(boxes[at + 1] > box[3]) | +(boxes[at + 2] < box[0]) | +(boxes[at + 3] < box[1]))
        continue;
      if (line) {
        const { x, y, a, b, slack } = line;
        const least = a * (boxes[at + (a > 0 ? 0 : 2)] - x) + b * (boxes[at + 1] - y);
        const greatest = a * (boxes[at + (a > 0 ? 2 : 0)] - x) + b * (boxes[at + 3] - y);
        if (least > slack || greatest < -slack) continue;
      }
      if (level > 0) this.search(level - 1, node, visit);
      else for (let item = FAN * node, last = Math.min(this.items, item + FAN); item < last; item++) visit(item);
    }
  }
}

/** From the runs' own up to a level of at most `FAN`: xmin, ymin, xmax, ymax of each box. */
export function levelsOver(runs: Float64Array): Float64Array[] {
  const levels = [runs];
  while (levels[levels.length - 1].length > 4 * FAN) levels.push(mergeBoxes(levels[levels.length - 1]));
  return levels;
}

export function edgeBoxes(xy: Float64Array, origin: Uint32Array): Float64Array {
  const boxes = new Float64Array(4 * Math.ceil(origin.length / (2 * FAN)));
  for (let at = 0, half = 0; at < boxes.length; at += 4) {
    let xmin = Infinity;
    let ymin = Infinity;
    let xmax = -Infinity;
    let ymax = -Infinity;
    for (const end = Math.min(origin.length, half + 2 * FAN); half < end; half++) {
      const x = xy[2 * origin[half]];
      const y = xy[2 * origin[half] + 1];
      if (x < xmin) xmin = x;
      if (y < ymin) ymin = y;
      if (x > xmax) xmax = x;
      if (y > ymax) ymax = y;
    }
    boxes[at] = xmin;
    boxes[at + 1] = ymin;
    boxes[at + 2] = xmax;
    boxes[at + 3] = ymax;
  }
  return boxes;
}

function mergeBoxes(members: Float64Array): Float64Array {
  const boxes = new Float64Array(4 * Math.ceil(members.length / (4 * FAN)));
  for (let at = 0; at < members.length; at++) {
    const to = 4 * Math.floor(at / (4 * FAN)) + (at & 3);
    const isWider = at & 2 ? members[at] > boxes[to] : members[at] < boxes[to];
    if (isWider || at % (4 * FAN) < 4) boxes[to] = members[at];
  }
  return boxes;
}
