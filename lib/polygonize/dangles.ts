/**
 * Removes edges with a free end until none is left, and sets them in `isRemoved`. `ends` has the two vertices of each
 * edge. An anchored vertex is never free. Each vertex keeps the exclusive or of its edges, which at degree 1 is its edge.
 */
export function pruneDangles(ends: Uint32Array, isAnchored: Uint8Array, isRemoved: Uint8Array): void {
  const degree = new Uint32Array(isAnchored.length);
  const edges = new Uint32Array(isAnchored.length);
  for (let end = 0; end < ends.length; end++) {
    if (isRemoved[end >> 1]) continue;
    degree[ends[end]]++;
    edges[ends[end]] ^= end;
  }
  for (let start = 0; start < degree.length; start++) {
    for (let vertex = start; degree[vertex] === 1 && !isAnchored[vertex]; ) {
      const far = edges[vertex] ^ 1;
      isRemoved[far >> 1] = 1;
      degree[vertex] = 0;
      vertex = ends[far];
      degree[vertex]--;
      edges[vertex] ^= far;
    }
  }
}
