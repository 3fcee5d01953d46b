/** Lays the finished mesh out as quantized-mesh wants it: vertices numbered in the order of their first use. */
import { heights, MAX_TRIANGLES, MAX_VERTICES, origins, triangleCount, twins, us, vertexCount, vs } from "./delaunay";

export const orderedUs = new StaticArray<u16>(MAX_VERTICES);
export const orderedVs = new StaticArray<u16>(MAX_VERTICES);
export const orderedHeights = new StaticArray<f32>(MAX_VERTICES);
export const orderedCorners = new StaticArray<u16>(3 * MAX_TRIANGLES);
const numbers = new StaticArray<i32>(MAX_VERTICES);
const seen = new StaticArray<bool>(MAX_TRIANGLES);
const stack = new StaticArray<i32>(MAX_TRIANGLES);

/** Walks from neighbour to neighbour, which keeps the coded differences small for gzip and suits a GPU's cache. */
export function orderMesh(): void {
  memory.fill(changetype<usize>(numbers), 0xff, 4 * vertexCount);
  memory.fill(changetype<usize>(seen), 0, triangleCount);
  let numbered = 0;
  let corner = 0;
  stack[0] = 0;
  seen[0] = true;
  for (let waiting = 1; waiting > 0; ) {
    const triangle = stack[--waiting];
    for (let edge = 4 * triangle; edge < 4 * triangle + 3; edge++) {
      const vertex: i32 = origins[edge];
      if (numbers[vertex] < 0) {
        orderedUs[numbered] = u16(us[vertex]);
        orderedVs[numbered] = u16(vs[vertex]);
        orderedHeights[numbered] = heights[vertex];
        numbers[vertex] = numbered++;
      }
      orderedCorners[corner++] = u16(numbers[vertex]);
      const neighbour = twins[edge] >> 2;
      if (neighbour >= 0 && !seen[neighbour]) {
        seen[neighbour] = true;
        stack[waiting++] = neighbour;
      }
    }
  }
}
