import type { Star, StarVisitor } from "./star.ts";

export const NONE = -1;

/**
 * The gradient in each vertex's lower star, for the visitors that come after this one. A simplex is given by its local
 * vertices besides the centre, highest first, and then `NONE`.
 */
export class LowerStar implements StarVisitor {
  /** The centre's lowest neighbour, whose edge it is paired with, or `NONE` at a minimum. */
  steepest = NONE;
  /** Three numbers a pair: two vertices of an edge or triangle, and the one that its partner adds. */
  readonly pairs: Int32Array;
  pairCount = 0;
  /** Three vertices for each critical edge, triangle or tet. */
  readonly critical: Int32Array;
  criticalCount = 0;
  private readonly found: Int32Array;

  private readonly kernel: Star["kernel"];

  constructor({ kernel }: Star) {
    this.kernel = kernel;
    this.pairs = kernel.view("pairs");
    this.critical = kernel.view("critical");
    this.found = kernel.view("found");
  }

  visit(): void {
    this.kernel.computeGradient();
    this.steepest = this.found[0];
    this.pairCount = this.found[1];
    this.criticalCount = this.found[2];
  }
}
