import type { Order } from "../order.ts";
import type { Partition } from "../partition.ts";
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

  constructor(private readonly partition: Partition) {
    const count = partition.ids.length;
    this.roles = new Uint8Array(count);
    this.down = new Int32Array(count);
    for (let vertex = 0; vertex < count; vertex++) this.down[vertex] = vertex;
    this.up = this.down.slice();
  }

  visit({ centre, centreRank, vertexCount, vertices, ranks }: Link): void {
    const { roles, down, up } = this;
    const { owners, index } = this.partition;
    let [least, greatest] = [centreRank, centreRank];
    roles[centre] = INNER;
    for (let slot = 0; slot < vertexCount; slot++) {
      if (ranks[slot] < least) {
        least = ranks[slot];
        down[centre] = vertices[slot];
      } else if (ranks[slot] > greatest) {
        greatest = ranks[slot];
        up[centre] = vertices[slot];
      }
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
