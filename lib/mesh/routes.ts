/** Where the tets and vertices of a part go. */
import { Growable, groupByKey, pickRows } from "../arrays.ts";
import type { Locator } from "./locator.ts";
import { idAt, type VertexPart } from "./parts.ts";

/** Partition p gets the items `items[starts[p]]` up to `items[starts[p + 1]]`. */
export interface Routes {
  readonly starts: Uint32Array;
  readonly items: Uint32Array;
}

/** Vertex `vertices[i]` lies in the halo of `partitions[i]`. */
export interface HaloPairs {
  readonly vertices: Uint32Array;
  readonly partitions: Uint32Array;
}

/** Each tet goes to each distinct owner of its corners, which index `owners`. Tets keep their order. */
export function routeTets(corners: Int32Array, owners: ArrayLike<number>, partitions: number): Routes {
  const expected = Math.ceil(0.3 * corners.length);
  const [tets, targets] = [new Growable(Uint32Array, expected), new Growable(Uint32Array, expected)];
  const add = (at: number, owner: number): void => {
    tets.push(at >> 2);
    targets.push(owner);
  };
  for (let at = 0; at < corners.length; at += 4) {
    const a = owners[corners[at]];
    const b = owners[corners[at + 1]];
    const c = owners[corners[at + 2]];
    const d = owners[corners[at + 3]];
    add(at, a);
    if (b !== a) add(at, b);
    if (c !== a && c !== b) add(at, c);
    if (d !== a && d !== b && d !== c) add(at, d);
  }
  const { starts, order } = groupByKey(targets.view(), partitions);
  for (let i = 0; i < order.length; i++) order[i] = tets.data[order[i]];
  return { starts, items: order };
}

/** The corners that the routed tets bring to partitions that do not own them, each pair once. */
export function haloOf(corners: Int32Array, owners: ArrayLike<number>, { starts, items }: Routes): HaloPairs {
  const lastSeenBy = new Int32Array(owners.length).fill(-1);
  const [vertices, partitions] = [new Growable(Uint32Array), new Growable(Uint32Array)];
  for (let partition = 0; partition < starts.length - 1; partition++) {
    for (let i = starts[partition]; i < starts[partition + 1]; i++) {
      for (let at = 4 * items[i]; at < 4 * items[i] + 4; at++) {
        const vertex = corners[at];
        if (owners[vertex] === partition || lastSeenBy[vertex] === partition) continue;
        lastSeenBy[vertex] = partition;
        vertices.push(vertex);
        partitions.push(partition);
      }
    }
  }
  return { vertices: vertices.view(), partitions: partitions.view() };
}

/** Each vertex goes to its owner and to every halo that has it, once, and ascending. The pairs may repeat. */
export function routeVertices(owners: Uint32Array, halo: HaloPairs, partitions: number): Routes {
  const byVertex = groupByKey(halo.vertices, owners.length);
  const lastVertex = new Int32Array(partitions).fill(-1);
  const [vertices, targets] = [new Growable(Uint32Array, owners.length), new Growable(Uint32Array, owners.length)];
  for (let vertex = 0; vertex < owners.length; vertex++) {
    vertices.push(vertex);
    targets.push(owners[vertex]);
    for (let i = byVertex.starts[vertex]; i < byVertex.starts[vertex + 1]; i++) {
      const partition = halo.partitions[byVertex.order[i]];
      if (lastVertex[partition] === vertex) continue;
      lastVertex[partition] = vertex;
      vertices.push(vertex);
      targets.push(partition);
    }
  }
  const { starts, order } = groupByKey(targets.view(), partitions);
  for (let i = 0; i < order.length; i++) order[i] = vertices.data[order[i]];
  return { starts, items: order };
}

/** The partitions that get something, each with its items. */
export function destinations({ starts, items }: Routes): [partition: number, items: Uint32Array][] {
  const found: [number, Uint32Array][] = [];
  for (let p = 0; p < starts.length - 1; p++) {
    if (starts[p] < starts[p + 1]) found.push([p, items.subarray(starts[p], starts[p + 1])]);
  }
  return found;
}

/** A record is a vertex's id, and a partition that has it in its halo. */
export function haloPairs(records: Float64Array, locator: Locator): HaloPairs {
  const ids = new Float64Array(records.length / 2);
  const partitions = new Uint32Array(ids.length);
  for (let pair = 0; pair < ids.length; pair++) {
    ids[pair] = records[2 * pair];
    partitions[pair] = records[2 * pair + 1];
  }
  return { vertices: new Uint32Array(locator.locate(ids).buffer), partitions };
}

export function pickVertices(
  part: VertexPart & { readonly owners: Uint32Array },
  vertices: Uint32Array,
): { ids: Float64Array; points: Float64Array; values: Float64Array; owners: Uint32Array } {
  const ids = new Float64Array(vertices.length);
  for (let i = 0; i < ids.length; i++) ids[i] = idAt(part.ids, vertices[i]);
  return {
    ids,
    points: pickRows(part.points, 3, vertices),
    values: pickRows(part.values, 1, vertices),
    owners: pickRows(part.owners, 1, vertices),
  };
}
