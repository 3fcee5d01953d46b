/**
 * The algebraically largest eigenpairs of a symmetric matrix that the solver never sees. It hands out a block of
 * vectors, and the caller makes one pass over the matrix and hands back their products.
 *
 * Both methods take Ritz pairs from a basis and test their residuals. `lanczos` then adds the residuals to the basis,
 * which makes it a block Krylov space, and keeps its better half when it is full. `power` replaces the basis by its
 * image.
 */
import { Random } from "../../random.ts";
import { paddedWidth } from "./kernel.ts";
import { type Spectrum, symmetricEigen } from "./spectrum.ts";
import { addScaled, centre, combination, dot, norm, scale } from "./vectors.ts";

export interface Problem {
  readonly size: number;
  readonly wanted: number;
  /** Vectors in a block. */
  readonly width: number;
  /** Whether the matrix is H M H, of which the caller applies only M. */
  readonly centred: boolean;
  readonly method: "lanczos" | "power";
  readonly tolerance: number;
}

/** All that the solver knows between two passes. */
export interface Iterate {
  readonly problem: Problem;
  readonly passes: number;
  /** Orthonormal. `images` are their products, and `projected` is the matrix in this basis. */
  readonly basis: readonly Float64Array[];
  readonly images: readonly Float64Array[];
  readonly projected: readonly (readonly number[])[];
  /** What the next pass must multiply. */
  readonly block: readonly Float64Array[];
  readonly shift: number;
}

export interface Estimate extends Spectrum {
  /** The largest ‖Bq − λq‖ over λ₁. */
  readonly residual: number;
  readonly converged: boolean;
}

/** Of a hinted start vector, so that no eigenvector is missing from it. */
const NOISE = 1e-4;
/** A vector that keeps less of its length than this, outside the basis, is only rounding error. */
const DEPENDENT = 1e-13;

/** Spare vectors cost little beside reading the matrix, and each pass gains the gap to the first one left out. */
export function blockWidth(wanted: number, method: Problem["method"]): number {
  return paddedWidth(wanted + (method === "power" ? 14 : 6));
}

export function basisLimit({ width, method }: Pick<Problem, "width" | "method">): number {
  return method === "power" ? width : Math.max(3 * width, 96);
}

/** `hints` are vectors that lean towards the answer, such as columns of the matrix. They save about a pass. */
export function startIterating(problem: Problem, hints: readonly Float64Array[] = []): Iterate {
  const random = new Random(0);
  const starts = hints.map((hint) => {
    const vector = problem.centred ? centre(hint.slice()) : hint.slice();
    return addScaled(vector, noise(problem.size, random), (NOISE * norm(vector)) / Math.sqrt(problem.size));
  });
  return {
    problem,
    passes: 0,
    basis: [],
    images: [],
    projected: [],
    block: nextBlock(problem, [], starts, random),
    shift: 0,
  };
}

/** Takes the products of `iterate.block`. `next` is left out once the estimate cannot improve. */
export function advance(iterate: Iterate, products: readonly Float64Array[]): { estimate: Estimate; next?: Iterate } {
  const { problem } = iterate;
  const grown = withBlock(iterate, problem.centred ? products.map(centre) : products);
  const { values, vectors: factors } = symmetricEigen(grown.projected);
  const leading = factors.slice(0, problem.width);
  const vectors = leading.map((factor) => combination(grown.basis, factor));
  const residuals = leading.map((factor, j) => addScaled(combination(grown.images, factor), vectors[j], -values[j]));

  const wanted = Math.min(problem.wanted, values.length);
  const worst = Math.max(...residuals.slice(0, wanted).map(norm));
  const residual = worst === 0 ? 0 : worst / Math.abs(values[0]);
  const shift = problem.method === "power" ? shiftFor(values, problem, iterate.shift) : 0;
  // An unshifted block that is full of negative eigenvalues may have converged and still miss small positive ones.
  const isTrusted = iterate.shift > 0 || shift === 0;
  const converged = grown.basis.length >= freedomOf(problem) || (residual <= problem.tolerance && isTrusted);
  const estimate = { values: values.slice(0, wanted), vectors: vectors.slice(0, wanted), residual, converged };
  if (converged) return { estimate };

  const random = new Random(grown.passes);
  if (problem.method === "power") {
    const images = residuals.map((rest, j) => addScaled(rest, vectors[j], values[j] + shift));
    const block = nextBlock(problem, [], images, random);
    return { estimate, next: { ...grown, basis: [], images: [], projected: [], block, shift } };
  }
  const kept = grown.basis.length + problem.width > basisLimit(problem) ? restarted(grown, values, factors) : grown;
  return { estimate, next: { ...kept, block: nextBlock(problem, kept.basis, residuals, random) } };
}

const freedomOf = ({ size, centred }: Problem): number => size - Number(centred);

function withBlock(iterate: Iterate, products: readonly Float64Array[]): Iterate {
  const known = iterate.basis.length;
  const basis = [...iterate.basis, ...iterate.block];
  const added = products.map((product, j) => basis.slice(0, known + j + 1).map((vector) => dot(vector, product)));
  const entry = (low: number, high: number): number =>
    (high < known ? iterate.projected[high] : added[high - known])[low];
  const projected = basis.map((_, i) => basis.map((_, j) => entry(Math.min(i, j), Math.max(i, j))));
  return { ...iterate, passes: iterate.passes + 1, basis, images: [...iterate.images, ...products], projected };
}

function restarted(iterate: Iterate, values: readonly number[], factors: readonly Float64Array[]): Iterate {
  const kept = factors.slice(0, basisLimit(iterate.problem) / 2);
  return {
    ...iterate,
    basis: kept.map((factor) => combination(iterate.basis, factor)),
    images: kept.map((factor) => combination(iterate.images, factor)),
    projected: kept.map((_, i) => kept.map((_, j) => (i === j ? values[i] : 0))),
  };
}

/**
 * Power iteration finds the largest magnitudes, and B has negative eigenvalues. When they take nearly all the spare
 * vectors, adding half the most negative one to the diagonal makes every positive one outrank them.
 */
function shiftFor(values: readonly number[], { wanted, width, tolerance }: Problem, shift: number): number {
  const last = values[Math.min(wanted, values.length) - 1];
  const rivals = values.filter((value) => -value > Math.max(last, tolerance * values[0])).length;
  return shift > 0 || rivals >= width - wanted - 2 ? Math.max(shift, -values[values.length - 1] / 2) : 0;
}

/** The candidates made orthonormal to the basis and each other, and filled up with random vectors. */
function nextBlock(
  problem: Problem,
  basis: readonly Float64Array[],
  candidates: readonly Float64Array[],
  random: Random,
): Float64Array[] {
  const all = [...basis];
  const count = Math.min(basis.length + problem.width, freedomOf(problem));
  for (let i = 0; all.length < count; i++) {
    const vector = candidates[i] ?? noise(problem.size, random);
    if (orthonormalize(vector, all, problem.centred)) all.push(vector);
  }
  return all.slice(basis.length);
}

/** Gram-Schmidt, repeated while it cancels much of the vector. False if nothing is left. */
function orthonormalize(vector: Float64Array, basis: readonly Float64Array[], centred: boolean): boolean {
  const original = norm(vector);
  for (let before = original; ; ) {
    if (centred) centre(vector);
    for (const other of basis) addScaled(vector, other, -dot(other, vector));
    const after = norm(vector);
    if (!(after > DEPENDENT * original)) return false;
    if (after > before / 2) {
      scale(vector, 1 / after);
      return true;
    }
    before = after;
  }
}

function noise(size: number, random: Random): Float64Array {
  const vector = new Float64Array(size);
  for (let i = 0; i < size; i++) vector[i] = random.uint32() / 2 ** 31 - 1;
  return vector;
}
