import type { Star } from "./star.ts";

/** Where each side's numbers start. */
export const [LOWER, UPPER] = [0, 4];
const SURFACES_BRANCH = 2;

/** The reduced Betti numbers mod 2 of a star's lower and upper link, in dimensions −1 to 2. */
export interface Homology {
  readonly betti: Int32Array;
  /** Fills `betti` for the star that is being visited, and tells whether any is not zero. */
  compute(): boolean;
}

export class LinkHomology implements Homology {
  readonly betti: Int32Array;
  private readonly remains: Int32Array;

  constructor(private readonly star: Star) {
    const { kernel } = star;
    this.betti = kernel.view("betti");
    this.remains = kernel.view("remains");
  }

  compute(): boolean {
    const { star } = this;
    const outcome = star.kernel.computeHomology();
    if (outcome !== SURFACES_BRANCH) return outcome !== 0;
    this.eliminate(star);
    return this.betti.some((count) => count !== 0);
  }

  /** Gaussian elimination, for the rare core that does not peel. A boundary that sums to zero closes a surface. */
  private eliminate({ triangleCount, triangles, sides, ranks, centreRank }: Star): void {
    const byPivot = new Map<number, Set<number>>();
    for (let triangle = 0; triangle < triangleCount; triangle++) {
      if (this.remains[triangle] === 0) continue;
      const boundary = new Set(sides.subarray(3 * triangle, 3 * triangle + 3));
      for (let other = byPivot.get(greatest(boundary)); other; other = byPivot.get(greatest(boundary))) {
        for (const edge of other) if (!boundary.delete(edge)) boundary.add(edge);
      }
      if (boundary.size > 0) {
        byPivot.set(greatest(boundary), boundary);
      } else {
        const side = ranks[triangles[3 * triangle]] < centreRank ? LOWER : UPPER;
        this.betti[side + 2]++;
        this.betti[side + 3]++;
      }
    }
  }
}

function greatest(edges: ReadonlySet<number>): number {
  let most = -1;
  for (const edge of edges) most = Math.max(most, edge);
  return most;
}
