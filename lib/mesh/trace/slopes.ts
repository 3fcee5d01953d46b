import type { Order } from "../order.ts";
import { hasHalo, type Partition } from "../partition.ts";
import type { Link, StarVisitor } from "../star/star.ts";

/** For each local vertex, where its path down and its path up end: at an extremum, or at a vertex of the halo. */
export interface Ends {
  readonly down: Int32Array;
  readonly up: Int32Array;
}

/** What a local vertex is. A shore vertex is owned and has a neighbour in the halo. */
export const [UNUSED, INNER, SHORE, HALO] = [0, 1, 2, 3];

/** Steepest descent and ascent. These paths never split, so one pointer for each vertex holds them. */
export class Slopes implements StarVisitor {
  readonly roles: Uint8Array;
  private readonly down: Int32Array;
  private readonly up: Int32Array;
  private readonly hasHalo: boolean;

  constructor(private readonly partition: Partition) {
    const count = partition.ids.length;
    this.roles = new Uint8Array(count);
    this.down = new Int32Array(count);
    for (let vertex = 0; vertex < count; vertex++) this.down[vertex] = vertex;
    this.up = this.down.slice();
    this.hasHalo = hasHalo(partition);
  }

  visit({ centre, centreRank, vertexCount, vertices, ranks }: Link): void {
    const { roles, down, up } = this;
    const { owners, index } = this.partition;
    let least = centreRank;
    let greatest = centreRank;
    let lowest = centre;
    let highest = centre;
    // Masks in place of branches, which the ranks would make unpredictable.
    for (let slot = 0; slot < vertexCount; slot++) {
      const isLower = (ranks[slot] - least) >> 31;
      const isHigher = (greatest - ranks[slot]) >> 31;
      least ^= (least ^ ranks[slot]) & isLower;
      lowest ^= (lowest ^ vertices[slot]) & isLower;
      greatest ^= (greatest ^ ranks[slot]) & isHigher;
      highest ^= (highest ^ vertices[slot]) & isHigher;
    }
    down[centre] = lowest;
    up[centre] = highest;
    roles[centre] = INNER;
    for (let slot = 0; this.hasHalo && slot < vertexCount; slot++) {
      if (owners[vertices[slot]] === index) continue;
      roles[centre] = SHORE;
      roles[vertices[slot]] = HALO;
    }
  }

  /** In the order of the ranks, a vertex's successor already points to its end. */
  ends({ byRank }: Order): Ends {
    const { down, up } = this;
    for (let rank = 0; rank < byRank.length; rank++) down[byRank[rank]] = down[down[byRank[rank]]];
    for (let rank = byRank.length - 1; rank >= 0; rank--) up[byRank[rank]] = up[up[byRank[rank]]];
    return { down, up };
  }
}
