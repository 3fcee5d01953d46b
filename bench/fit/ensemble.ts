/** Makes an ensemble like the paper's: four layers of rock, each with wave speeds of another family. */
import { closeSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { bytesOf } from "../../lib/arrays.ts";
import { npyHeader } from "../../lib/formats/npy.ts";
import { Random } from "../../lib/random.ts";
import { inputFolder } from "../harness.ts";

export const RUNS = 1000;

/** Each takes a point's relative spread, and has a level near 1. */
const LAYERS: readonly ((random: Random, spread: number) => number)[] = [
  (random, spread) => 1 + spread * random.normal(),
  (random, spread) => Math.exp(4 * spread * random.normal()),
  (random) => -Math.log(1 - random.uniform()),
  (random, spread) => 1 + 4 * spread * (random.uniform() - 0.5),
];

/** An `.npy` of (runs, depth, 50, 50) in float32. A share of the points repeat an earlier one of their layer. */
export async function ensembleFile(depth: number, duplicates = 0): Promise<string> {
  const folder = await inputFolder(`fit-${depth}-${duplicates}`, (into) => {
    const random = new Random(depth);
    const values = new Float32Array(depth * 50 * 50);
    const layerPoints = values.length / LAYERS.length;
    const levels = values.map(() => 1500 + 3000 * random.uniform());
    const spreads = values.map(() => 0.03 + 0.12 * random.uniform());
    const sources = Uint32Array.from(values.keys(), (point) => {
      // Near repeats are the commonest, so that larger windows find more of them.
      const back = Math.floor((1 + (point % layerPoints)) ** random.uniform());
      return random.uniform() < duplicates && point % layerPoints > 0 ? point - back : point;
    });
    const file = openSync(join(into, "vp.npy"), "w");
    writeSync(file, npyHeader("float32", [RUNS, depth, 50, 50]));
    for (let run = 0; run < RUNS; run++) {
      for (let point = 0; point < values.length; point++) {
        const draw = LAYERS[Math.floor(point / layerPoints)];
        values[point] = sources[point] < point ? values[sources[point]] : levels[point] * draw(random, spreads[point]);
      }
      writeSync(file, bytesOf(values));
    }
    closeSync(file);
  });
  return join(folder, "vp.npy");
}
