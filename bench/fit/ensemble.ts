/** Makes an ensemble like the paper's: four layers of rock, each with wave speeds of another family. */
import { closeSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { bytesOf } from "../../lib/arrays.ts";
import { npyHeader } from "../../lib/formats/npy.ts";
import { Random } from "../../lib/random.ts";
import { inputFolder } from "../harness.ts";

export const RUNS = 1000;

const DISTINCT_IN_LAYER = 4;

/** Samples are picked from this many standard draws, which is several times as fast as drawing each. */
const POOL = 2 ** 16;

/** `value` takes a standard draw and a point's relative spread, and has a level near 1. */
const LAYERS: readonly { draw(random: Random): number; value(draw: number, spread: number): number }[] = [
  { draw: (random) => random.normal(), value: (z, spread) => 1 + spread * z },
  { draw: (random) => random.normal(), value: (z, spread) => Math.exp(4 * spread * z) },
  { draw: (random) => -Math.log(1 - random.uniform()), value: (e) => e },
  { draw: (random) => random.uniform() - 0.5, value: (u, spread) => 1 + 4 * spread * u },
];

/** An `.npy` of (runs, depth, 50, 50) in float32. A share of the points repeat an earlier one of their layer, or all but `DISTINCT_IN_LAYER` do. */
export async function ensembleFile(depth: number, duplicates: number | "most" = 0): Promise<string> {
  const folder = await inputFolder(`fit-${depth}-${duplicates}`, (into) => {
    const random = new Random(depth);
    const values = new Float32Array(depth * 50 * 50);
    const layerPoints = values.length / LAYERS.length;
    const levels = values.map(() => 1500 + 3000 * random.uniform());
    const spreads = values.map(() => 0.03 + 0.12 * random.uniform());
    const sources = Uint32Array.from(values.keys(), (point) => {
      if (duplicates === "most") return point % layerPoints < DISTINCT_IN_LAYER ? point : point - DISTINCT_IN_LAYER;
      // Near repeats are the commonest, so that larger windows find more of them.
      const back = Math.floor((1 + (point % layerPoints)) ** random.uniform());
      return random.uniform() < duplicates && point % layerPoints > 0 ? point - back : point;
    });
    const pools = LAYERS.map(({ draw }) => Float64Array.from({ length: POOL }, () => draw(random)));
    const file = openSync(join(into, "vp.npy"), "w");
    writeSync(file, npyHeader("float32", [RUNS, depth, 50, 50]));
    for (let run = 0; run < RUNS; run++) {
      for (const [layer, { value }] of LAYERS.entries()) {
        for (let point = layer * layerPoints; point < (layer + 1) * layerPoints; point++) {
          const own = levels[point] * value(pools[layer][random.uint32() % POOL], spreads[point]);
          values[point] = sources[point] < point ? values[sources[point]] : own;
        }
      }
      writeSync(file, bytesOf(values));
    }
    closeSync(file);
  });
  return join(folder, "vp.npy");
}
