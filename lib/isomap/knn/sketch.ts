/**
 * Data that is worth embedding lies near a few directions. Projected on those, points are never farther apart than
 * they were, and most pairs are still too far apart to be neighbours. The directions come from a sample: they decide
 * the speed, never the result.
 */
import { type Coder, type Codes, roundToPanel } from "./codes.ts";

const WIDTHS = [16, 24, 32, 48, 64, 96, 128];
const SAMPLE = 512;
const POWER_STEPS = 2;
const PROBES = 32;
/** With fewer partners for each point, making sketches costs more than it saves. */
const FEWEST_PARTNERS = 1000;
/** A whole product outside a tile, in products inside one. */
const SINGLE_PRODUCT_COST = 4;

/** The sketches under which a scan should cost least: the codes themselves, if no projection pays. */
export function sketchesOf(coder: Coder, points: Codes, partners: number, k: number): Codes {
  const widths = WIDTHS.filter((width) => 3 * width <= points.width);
  if (widths.length === 0 || partners < FEWEST_PARTNERS) return points;
  const sample = coder.select(points, spaced(points.count, SAMPLE));
  const basis = leadingDirections(coder, sample, widths[widths.length - 1]);
  const width = cheapestWidth(coder, { points, basis }, widths, k);
  if (width === undefined) return points;
  const kept = shrink(coder, { ...basis, count: width });
  return coder.encode(coder.multiply(points, kept), points.count, width);
}

function spaced(count: number, size: number, offset = 0.5): number[] {
  return Array.from({ length: size }, (_, i) => Math.floor(((i + offset) * count) / size));
}

/** Subspace iteration, which leaves the directions roughly in order. Each point counts the same, however far out. */
function leadingDirections(coder: Coder, sample: Codes, count: number): Codes {
  const { width } = sample;
  const transposed = coder.transpose(sample);
  coder.arena.doubles(sample.scales, sample.count).fill(1);
  let basis = coder.select(sample, spaced(sample.count, count));
  for (let step = 0; step < POWER_STEPS; step++) {
    const weights = coder.encode(coder.multiply(basis, sample), count, sample.count);
    const rows = coder.multiply(weights, transposed);
    coder.kernel.orthonormalize(rows, count, roundToPanel(width));
    basis = { ...coder.encode(rows, count, roundToPanel(width)), width };
  }
  return basis;
}

/** Scales the coded directions down by Gershgorin's bound on their norm, so that rounding lengthens no vector. */
function shrink(coder: Coder, basis: Codes): Codes {
  const { count } = basis;
  const gram = coder.arena.doubles(coder.multiply(basis, basis), count * count);
  let bound = 1;
  for (let row = 0; row < count; row++) {
    const sum = gram.subarray(row * count, (row + 1) * count).reduce((total, value) => total + Math.abs(value), 0);
    bound = Math.max(bound, sum);
  }
  const scales = coder.arena.doubles(basis.scales, count);
  for (let row = 0; row < count; row++) scales[row] /= Math.sqrt(bound) * (1 + 1e-12);
  return basis;
}

/** Counts, for a few probes and each width, how many of a spread of points would pass the first sieve. */
function cheapestWidth(
  coder: Coder,
  { points, basis }: { points: Codes; basis: Codes },
  widths: readonly number[],
  k: number,
): number | undefined {
  const size = Math.min(points.count, 4 * SAMPLE);
  const others = coder.select(points, spaced(points.count, size, 0.25));
  const probeRows = spaced(size, PROBES);
  const [productsAt, projectedAt] = [
    coder.multiply(others, coder.select(others, probeRows)),
    coder.multiply(others, basis),
  ];
  const products = coder.arena.doubles(productsAt, size * PROBES);
  const projected = coder.arena.doubles(projectedAt, size * basis.count);
  const squares = coder.squares(others);
  // A list's bound tightens as the scan goes, so on average it admits several times k.
  const rank = Math.min(size - 1, Math.ceil((k * Math.log(3 + points.count / k) * size) / points.count));
  const passes = widths.map(() => 0);
  for (const [probe, row] of probeRows.entries()) {
    const limit = squares.map((square, i) => square + squares[row] - 2 * products[i * PROBES + probe]).sort()[rank];
    for (let i = 0; i < size; i++) {
      for (let step = 0, axis = 0, sum = 0; step < widths.length; step++) {
        for (; axis < widths[step]; axis++) {
          const gap = projected[i * basis.count + axis] - projected[row * basis.count + axis];
          sum += gap * gap;
        }
        if (sum > limit) break;
        passes[step]++;
      }
    }
  }
  // A pair passes if either of its points admits the other.
  const costs = widths.map(
    (width, i) => width + (1.5 * SINGLE_PRODUCT_COST * points.width * passes[i]) / (size * PROBES),
  );
  const least = Math.min(...costs);
  return least < points.width ? widths[costs.indexOf(least)] : undefined;
}
