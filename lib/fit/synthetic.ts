/** A made-up seismic ensemble: folded strata around a salt dome, each with its own kind of uncertainty. */
import { Random } from "../random.ts";

/** Of mean 0 and standard deviation about 1, from the top stratum down. */
const STRATA: readonly ((random: Random) => number)[] = [
  (random) => random.normal(),
  (random) => -0.78 * Math.log(1e-12 - Math.log(1 - random.uniform())) - 0.45,
  (random) => Math.sqrt(12) * (random.uniform() - 0.5),
  (random) => 0.55 * Math.log(1 / (1 - random.uniform()) - 1 + 1e-12),
  (random) =>
    (random.normal() / Math.hypot(random.normal(), random.normal(), random.normal(), random.normal())) * Math.SQRT2,
];

/** Wave speeds in m/s, by run, section, depth and distance. The sea above the floor is missing. */
export function syntheticEnsemble(runs: number, [sections, depths, distances]: readonly number[]): Float32Array {
  const random = new Random(1);
  const points = sections * depths * distances;
  const values = new Float32Array(runs * points);
  for (let point = 0; point < points; point++) {
    const x = (point % distances) / distances;
    const z = (Math.floor(point / distances) % depths) / depths;
    const y = Math.floor(point / distances / depths) / sections;
    const dome = Math.exp(-(((x - 0.62 + 0.25 * y) / 0.13) ** 2)) * (1 - 0.5 * y);
    const level =
      z + 0.3 * z * dome + 0.045 * Math.sin(9 * x + 3 * y) - (x < 0.3 - 0.15 * z ? 0.09 : 0) * Math.min(1, 4 * z);
    const stratum = Math.min(STRATA.length - 1, Math.max(0, Math.floor(level * STRATA.length)));
    const isSalt = z > 1.02 - 0.5 * dome;
    const speed = isSalt ? 4500 : 1700 + 280 * stratum + 1100 * level;
    const spread = speed * (0.025 + 0.04 * z + 0.04 * dome * z);
    const draw = STRATA[isSalt ? 0 : stratum];
    for (let run = 0; run < runs; run++)
      values[run * points + point] = level < 0.06 ? Number.NaN : speed + spread * draw(random);
  }
  return values;
}
