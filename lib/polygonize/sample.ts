import { concat, Growable, pickRows } from "../arrays.ts";
import { Random } from "../random.ts";
import { type Lines, segmentCount } from "./lines.ts";
import type { Sample } from "./quadtree.ts";

type Test = (x: number, y: number) => boolean;

const POINTS_IN_REGION = 256;

export function joinSamples(samples: readonly Sample[]): Sample {
  const join = (field: keyof Sample): Float64Array =>
    concat(
      Float64Array,
      samples.map((sample) => sample[field]),
    );
  return { xy: join("xy"), weights: join("weights") };
}

export function keepOfSample({ xy, weights }: Sample, isKept: Test): Sample {
  const kept = Uint32Array.from(weights.keys()).filter((point) => isKept(xy[2 * point], xy[2 * point + 1]));
  return { xy: pickRows(xy, 2, kept), weights: pickRows(weights, 1, kept) };
}

/** Points at random steps, which no period in the input can fool. A region of `regionSize` gets a few hundred. */
export function sampleWhere(lines: Lines, isKept: Test, regionSize: number): Sample {
  const points = lines.xy.length / 2;
  const step = Math.ceil(regionSize / POINTS_IN_REGION);
  const random = new Random(points);
  const picked = new Growable(Uint32Array);
  for (let from = 0; from < points; from += step) {
    const point = from + random.below(step);
    if (point < points) picked.push(point);
  }
  const weights = new Float64Array(picked.length).fill((step * segmentCount(lines)) / points);
  return keepOfSample({ xy: pickRows(lines.xy, 2, picked.view()), weights }, isKept);
}
