/** The eigensolver between two passes. Each pass is a fan-out, whose tasks leave their shares of the product in scratch. */
import { bytesOf, ranges, viewAs } from "../../../lib/arrays.ts";
import { InputError } from "../../../lib/errors.ts";
import { advance, blockWidth, type Iterate, type Problem, startIterating } from "../../../lib/isomap/embed/eigen.ts";
import { paddedWidth } from "../../../lib/isomap/embed/kernel.ts";
import { addScaled, fromColumns, toColumns } from "../../../lib/isomap/embed/vectors.ts";
import { formatNumber } from "../../../lib/units.ts";
import type { Coordinator, Scratch } from "../../runtime/stage.ts";
import type { IsomapOptions } from "./options.ts";
import { READS_AT_ONCE } from "./sizes.ts";
import { keys, type Solving } from "./state.ts";

/** Products are squared again for their norms, which must stay finite and normal. */
const [LEAST_PRODUCT, LARGEST_PRODUCT] = [1e-130, 1e140];

export function problemOf({ dims, eigensolver, tolerance }: IsomapOptions, size: number): Problem {
  return { size, wanted: dims, width: blockWidth(dims, eigensolver), centred: true, method: eigensolver, tolerance };
}

export function startSolving(scratch: Scratch, problem: Problem, hints?: readonly Float64Array[]): Promise<void> {
  return saveIterate(scratch, startIterating(problem, hints));
}

/** The rows of this pass's block of vectors, from `first` on. */
export async function loadVectors(scratch: Scratch, passes: number, width: number, first = 0): Promise<Float64Array> {
  return viewAs(Float64Array, await scratch.read(keys.vectors(passes), 8 * first * width));
}

/** A part's share of the product. It may leave out leading rows. */
export function saveProduct(scratch: Scratch, passes: number, part: number, product: Float64Array): Promise<void> {
  return scratch.write(keys.product(passes, part), bytesOf(product));
}

/** Adds up the shares, times `factor`, and takes the solver one step on. At the end it saves the `Spectrum`. */
export async function finishPass(
  task: Coordinator<IsomapOptions>,
  passes: number,
  parts: number,
  factor: number,
): Promise<Solving> {
  const { scratch, options } = task;
  const iterate = await scratch.load(keys.iterate(passes));
  const width = paddedWidth(iterate.problem.width);
  const sum = new Float64Array(iterate.problem.size * width);
  for (const { from, to } of ranges(parts, READS_AT_ONCE)) {
    const shares = await Promise.all(
      Array.from({ length: to - from }, (_, i) => scratch.read(keys.product(passes, from + i))),
    );
    for (const share of shares) addScaled(sum, viewAs(Float64Array, share), factor, sum.length - share.length / 8);
  }
  checkRange(sum);
  const { estimate, next } = advance(iterate, toColumns(sum, width, iterate.block.length));
  task.release(keys.pass(passes));
  const morePasses = next !== undefined && next.passes < options.maxIterations;
  if (morePasses) await saveIterate(scratch, next);
  else await scratch.save(keys.spectrum, { values: estimate.values, vectors: estimate.vectors });
  if (!morePasses && !estimate.converged) {
    const other = iterate.problem.method === "power" ? ", or use --eigensolver lanczos" : "";
    task.warn(
      `The eigensolver stopped at --max-iterations ${options.maxIterations} with a residual of ${formatNumber(estimate.residual, 2)}, above --tolerance ${options.tolerance}. Allow more${other}.`,
    );
  }
  return { passes: passes + 1, morePasses, converged: estimate.converged };
}

async function saveIterate(scratch: Scratch, iterate: Iterate): Promise<void> {
  await scratch.save(keys.iterate(iterate.passes), iterate);
  await scratch.write(
    keys.vectors(iterate.passes),
    bytesOf(fromColumns(iterate.block, paddedWidth(iterate.problem.width))),
  );
}

function checkRange(product: Float64Array): void {
  let largest = 0;
  for (let i = 0; i < product.length; i++) largest = Math.max(largest, Math.abs(product[i]));
  if (largest === 0 || (largest > LEAST_PRODUCT && largest < LARGEST_PRODUCT)) return;
  const size = largest <= LEAST_PRODUCT ? "small" : "large";
  throw new InputError(
    undefined,
    `The distances are too ${size} to square. Change the input's units, or use --scale standard.`,
  );
}
