/** Return levels and their bands, beside xclim and extRemes. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { viewAs } from "../../lib/arrays.ts";
import { encodeNpy } from "../../lib/formats/npy.ts";
import { Random } from "../../lib/random.ts";
import { type Benchmark, inputFolder, megabytes, printTable, race, runPeer, target, timeSheaf } from "../harness.ts";

const SHAPES = [-0.2, -0.1, 0, 0.1, 0.25];
const YEARS = 50;
const BANDS = ["--return-periods", 100, "--confidence", 0.9];

const script = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

function dailyFolder(years: number): Promise<string> {
  return inputFolder(`fit-daily-${years}`, (into) => {
    runPeer("climate", "python", [script("levels.py"), "make", into, years]);
  });
}

function gevQuantile(xi: number, probability: number): number {
  const reduced = -Math.log(-Math.log(probability));
  return 100 + 20 * (xi === 0 ? reduced : Math.expm1(xi * reduced) / xi);
}

/** Yearly maxima by year, shape and point. */
async function maximaFile(points: number): Promise<string> {
  const folder = await inputFolder(`fit-maxima-${points}`, (into) => {
    const random = new Random(points);
    const values = new Float64Array(YEARS * SHAPES.length * points).map((_, i) =>
      gevQuantile(SHAPES[Math.floor(i / points) % SHAPES.length], random.uniform()),
    );
    writeFileSync(join(into, "maxima.npy"), Buffer.concat(encodeNpy(values, [YEARS, SHAPES.length, points])));
  });
  return join(folder, "maxima.npy");
}

function firstLevel(out: string, array: string, level = 0): Float64Array {
  return viewAs(Float64Array, readFileSync(join(out, "fit.zarr", array, `c/${level}/0/0`)));
}

export const extremes: Benchmark = {
  levels: {
    description: "return levels from 40 yearly files of 5,000 points, beside xarray with xclim's L-moments",
    async run() {
      const flags = ["--return-periods", "10,100", "--estimator", "lmoments"];
      const input = await dailyFolder(40);
      const { sheaf, peer, ratio } = race(["fit", input, ...flags], () =>
        runPeer<{ cpuSeconds: number; level: number }>("climate", "python", [script("levels.py"), "peer", input]),
      );

      const meanLevel = ({ out }: { out: string }): string =>
        (firstLevel(out, "return_level", 1).reduce((a, b) => a + b) / 5000).toFixed(3);
      const level = meanLevel(sheaf);
      const longer = timeSheaf(["fit", await dailyFolder(120), ...flags]);
      printTable([
        ["Program", "Years", "CPU s", "Peak MB", "Mean 100-year level"],
        ["xarray and xclim", "40", peer.cpuSeconds.toFixed(1), "", peer.level.toFixed(3)],
        ["sheaf fit", "40", sheaf.cpuSeconds.toFixed(1), megabytes(sheaf.peakMemoryBytes), level],
        ["sheaf fit", "120", longer.cpuSeconds.toFixed(1), megabytes(longer.peakMemoryBytes), meanLevel(longer)],
      ]);
      target(`3 times as fast as xclim (${ratio.toFixed(1)})`, ratio >= 3);
      target("memory does not grow with the days", longer.peakMemoryBytes <= 1.25 * sheaf.peakMemoryBytes);
    },
  },

  bands: {
    description:
      "90% bands of the 100-year level from 50 maxima: their time beside extRemes, and how often they hold it",
    async run() {
      const points = 1000;
      const peerPoints = 2;
      const input = await maximaFile(points);
      const peer = runPeer<{ cpuSeconds: number }>("extremes", "Rscript", [script("bands.R"), peerPoints]);
      const rows = [
        ["Estimator", "CPU ms a point", "Ratio to extRemes", ...SHAPES.map((xi) => `Held, shape ${xi}`), "All"],
      ];
      const [likelihood] = ["ml", "lmoments"].map((estimator) => {
        const { out, cpuSeconds } = timeSheaf(["fit", input, ...BANDS, "--estimator", estimator]);
        const lower = firstLevel(out, "return_level_lower");
        const upper = firstLevel(out, "return_level_upper");
        const shares = SHAPES.map((xi, shape) => {
          const truth = gevQuantile(xi, 0.99);
          const first = shape * points;
          return (
            lower.subarray(first, first + points).filter((end, i) => end <= truth && truth <= upper[first + i]).length /
            points
          );
        });
        const held = shares.reduce((a, b) => a + b) / shares.length;
        const seconds = cpuSeconds / lower.length;
        const ratio = peer.cpuSeconds / peerPoints / seconds;
        rows.push([
          estimator,
          (1000 * seconds).toFixed(1),
          ratio.toFixed(0),
          ...[...shares, held].map((share) => `${(100 * share).toFixed(1)}%`),
        ]);
        return { ratio, held };
      });
      printTable(rows);
      target("300 times as fast as extRemes", likelihood.ratio >= 300);
      target("the band holds the truth at 86 to 94% of the points", likelihood.held >= 0.86 && likelihood.held <= 0.94);
    },
  },
};
