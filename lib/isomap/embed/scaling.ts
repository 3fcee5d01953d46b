/** Classical scaling of lengths that are all in memory. */
import { coordinatesOf, solidValues } from "./axes.ts";
import { advance, blockWidth, startIterating } from "./eigen.ts";
import { SquaredProduct } from "./product.ts";
import type { Strip } from "./strips.ts";
import { fromColumns, scale, toColumns } from "./vectors.ts";

const MOST_PASSES = 100;

/** Row-major coordinates of `size` points. The strips must be masked. */
export function classicalScaling(
  strips: readonly Strip[],
  { size, dims, tolerance }: { size: number; dims: number; tolerance: number },
  hints?: readonly Float64Array[],
): Float64Array {
  const width = blockWidth(dims, "lanczos");
  for (
    let iterate = startIterating({ size, wanted: dims, width, centred: true, method: "lanczos", tolerance }, hints);
    ;
  ) {
    const product = new SquaredProduct(fromColumns(iterate.block, width), width);
    for (const strip of strips) product.add(strip);
    const { estimate, next } = advance(iterate, toColumns(scale(product.result(), -0.5), width, iterate.block.length));
    if (!next || next.passes >= MOST_PASSES) {
      return coordinatesOf({ ...estimate, values: solidValues(estimate.values, dims, "float64") }, (point) => point);
    }
    iterate = next;
  }
}
