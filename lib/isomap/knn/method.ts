/**
 * Whether a k-d tree is likely to beat a scan of all pairs. A query visits up to 2^dimensions leaves, so the tree
 * needs many more points than that. Both give the same lists, bit for bit.
 */
export function suitsTree(points: number, dimensions: number): boolean {
  return dimensions <= 4 || points >= 2 ** (dimensions + 7);
}
