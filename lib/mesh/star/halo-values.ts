import { Growable } from "../../arrays.ts";
import type { Partition } from "../partition.ts";
import type { Link, StarVisitor } from "./star.ts";

/** Addresses a value of each vertex to the partitions that have it in their halo: those that own a neighbour. */
export class HaloValues implements StarVisitor {
  /** An id and its value for each of the `partitions`. */
  readonly records = new Growable(Float64Array);
  readonly partitions = new Growable(Uint32Array);

  constructor(
    private readonly partition: Partition,
    private readonly values: Float64Array,
  ) {}

  visit({ centre, vertexCount, vertices }: Link): void {
    const { ids, owners, index } = this.partition;
    const { partitions, records } = this;
    const first = partitions.length;
    for (let slot = 0; slot < vertexCount; slot++) {
      const owner = owners[vertices[slot]];
      if (owner === index || partitions.data.subarray(first, partitions.length).includes(owner)) continue;
      partitions.push(owner);
      records.push(ids[centre]);
      records.push(this.values[centre]);
    }
  }
}
