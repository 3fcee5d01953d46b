/** The stars of a block of a grid, from a fixed stencil: no tet is ever listed. */
import type { Partition } from "../partition.ts";
import { type Homology, LOWER, UPPER } from "../star/homology.ts";
import type { Link, StarVisitor } from "../star/star.ts";
import { ALL, DIRECTIONS, FIRST_TRIANGLE, MATCHING, Matchings, OFFSETS, type Shape, shapeOf } from "./link.ts";

export interface Block {
  /** Of the block with its halo. */
  readonly sides: readonly number[];
  /** For each owned vertex in the body, the mask of its neighbours in the body. Otherwise 0. */
  readonly present: Uint16Array;
}

/** `unwanted` flags the vertices that lie outside the body. */
export function blockOf({ index, owners }: Partition, sides: readonly number[], unwanted: Uint8Array): Block {
  const [alongX, alongY, alongZ] = sides.map((side, axis) =>
    new Uint16Array(side).map((_, at) =>
      OFFSETS.reduce(
        (mask, offset, d) => (at + offset[axis] >= 0 && at + offset[axis] < side ? mask | (1 << d) : mask),
        0,
      ),
    ),
  );
  const deltas = deltasOf(sides);
  const hasHoles = unwanted.includes(1);
  const present = new Uint16Array(owners.length);
  let vertex = 0;
  for (const layer of alongZ) {
    for (const row of alongY) {
      for (let x = 0; x < alongX.length; x++, vertex++) {
        if (owners[vertex] !== index || unwanted[vertex]) continue;
        let mask = layer & row & alongX[x];
        for (let d = 0; hasHoles && d < DIRECTIONS; d++) if ((mask >> d) & 1) mask ^= unwanted[vertex + deltas[d]] << d;
        present[vertex] = mask === ALL || shapeOf(mask).cells.length > 0 ? mask : 0;
      }
    }
  }
  return { sides, present };
}

function deltasOf([nx, ny]: readonly number[]): Int32Array {
  return Int32Array.from(OFFSETS, ([x, y, z]) => x + nx * (y + ny * z));
}

export class Stencil implements Link {
  centre = -1;
  centreRank = -1;
  vertexCount = 0;
  edgeCount = 0;
  triangleCount = 0;
  boundaryEdges = 0;
  readonly nonManifoldEdges = 0;
  readonly mostEdges = FIRST_TRIANGLE - DIRECTIONS;
  readonly vertices = new Int32Array(DIRECTIONS);
  readonly ranks = new Int32Array(DIRECTIONS);
  shape: Shape = shapeOf(0);
  edges = this.shape.edges;
  degrees = this.shape.degrees;
  triangles = this.shape.triangles;
  sides = this.shape.sides;
  /** The masks of the centre's neighbours, and of the lower ones. */
  present = 0;
  lower = 0;
  /** From a vertex to its neighbour in each direction. */
  readonly deltas: Int32Array;

  constructor(
    private readonly block: Block,
    private readonly rank: Int32Array,
    readonly matchings = new Matchings(),
  ) {
    this.deltas = deltasOf(block.sides);
  }

  sweep(visitors: readonly StarVisitor[], from = 0, to = this.rank.length): void {
    const { present } = this.block;
    for (let vertex = from; vertex < to; vertex++) {
      if (present[vertex] === 0) continue;
      if (present[vertex] !== this.present) this.reshape(present[vertex]);
      this.load(vertex);
      for (let i = 0; i < visitors.length; i++) visitors[i].visit(this);
    }
  }

  withRanks(reverse: Int32Array): Stencil {
    return new Stencil(this.block, reverse, this.matchings);
  }

  private reshape(present: number): void {
    const shape = shapeOf(present);
    this.present = present;
    this.shape = shape;
    this.vertexCount = shape.directions.length;
    this.edgeCount = shape.degrees.length;
    this.triangleCount = shape.triangles.length / 3;
    this.boundaryEdges = shape.boundaryEdges;
    this.edges = shape.edges;
    this.degrees = shape.degrees;
    this.triangles = shape.triangles;
    this.sides = shape.sides;
  }

  private load(centre: number): void {
    const { rank, deltas, vertices, ranks } = this;
    const { directions } = this.shape;
    const centreRank = rank[centre];
    let lower = 0;
    for (let slot = 0; slot < directions.length; slot++) {
      const vertex = centre + deltas[directions[slot]];
      vertices[slot] = vertex;
      ranks[slot] = rank[vertex];
      lower |= ((rank[vertex] - centreRank) >>> 31) << directions[slot];
    }
    this.centre = centre;
    this.centreRank = centreRank;
    this.lower = lower;
  }
}

export class StencilHomology implements Homology {
  readonly betti = new Int32Array(8);

  constructor(private readonly stencil: Stencil) {}

  compute(): boolean {
    const { matchings, present, lower } = this.stencil;
    const below = matchings.rowOf(present, lower);
    const above = matchings.rowOf(present, present & ~lower);
    const table = matchings.table.data;
    if (!table[below + MATCHING.isCritical] && !table[above + MATCHING.isCritical]) return false;
    for (let k = 0; k < 4; k++) {
      this.betti[LOWER + k] = table[below + MATCHING.betti + k];
      this.betti[UPPER + k] = table[above + MATCHING.betti + k];
    }
    return true;
  }
}
