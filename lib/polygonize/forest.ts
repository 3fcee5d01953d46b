/**
 * Calls `visit` once for each node of a forest, a parent before its children. A root has a negative parent. Input that
 * is not noded can make a cycle: one of its nodes is then given as a root.
 */
export function visitDownwards(parents: Int32Array, visit: (node: number, parent: number) => void): void {
  const [ON_PATH, VISITED] = [1, 2];
  const state = new Uint8Array(parents.length);
  const path = new Int32Array(parents.length);
  let depth = 0;
  for (let start = 0; start < parents.length; start++) {
    let above = start;
    for (; above >= 0 && state[above] === 0; above = parents[above]) {
      state[above] = ON_PATH;
      path[depth++] = above;
    }
    if (above >= 0 && state[above] === ON_PATH) above = -1;
    while (depth > 0) {
      const node = path[--depth];
      visit(node, above);
      state[node] = VISITED;
      above = node;
    }
  }
}
