/**
 * Disjoint sets in one array of parents, which starts as `counting(n)`. The lower root always wins, so the order of
 * unions cannot change a label.
 */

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
