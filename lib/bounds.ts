/** Bounds in any number of dimensions: the least coordinate on each axis, and then the greatest on each. */

/** `points` holds `axes` coordinates for each. With no point, every least is infinite and every greatest its negative. */
export function boundsOf<Bounds extends readonly number[]>(points: Float64Array, axes: number): Bounds {
  const bounds = new Array<number>(2 * axes);
  for (let axis = 0; axis < axes; axis++) [bounds[axis], bounds[axis + axes]] = extentOf(points, axis, axes);
  return bounds as unknown as Bounds;
}

function extentOf(points: Float64Array, axis: number, axes: number): [low: number, high: number] {
  let low = Infinity;
  let high = -Infinity;
  for (let at = axis; at < points.length; at += axes) {
    if (points[at] < low) low = points[at];
    if (points[at] > high) high = points[at];
  }
  return [low, high];
}

export function uniteBounds<Bounds extends readonly number[]>(a: Bounds, b: Bounds): Bounds {
  return a.map((value, i) => (2 * i < a.length ? Math.min(value, b[i]) : Math.max(value, b[i]))) as unknown as Bounds;
}
