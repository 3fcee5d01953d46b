/** Disjoint sets in one array of parents. The lower root always wins, so the order of unions cannot change a label. */
import { counting } from "./arrays.ts";

export function singletons(count: number): Uint32Array {
  return counting(count);
}

export function findRoot(parent: Uint32Array, item: number): number {
  let root = item;
  while (parent[root] !== root) {
    parent[root] = parent[parent[root]];
    root = parent[root];
  }
  return root;
}

/** Whether the two were apart. */
export function unite(parent: Uint32Array, a: number, b: number): boolean {
  const rootA = findRoot(parent, a);
  const rootB = findRoot(parent, b);
  if (rootA < rootB) parent[rootB] = rootA;
  else parent[rootA] = rootB;
  return rootA !== rootB;
}
