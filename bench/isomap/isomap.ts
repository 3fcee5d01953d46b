/** `sheaf isomap` and `sheaf project` on the Euler Swiss roll, beside scikit-learn and the thesis. */

import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { IsomapSummary } from "../../functions/isomap/embed/summary.ts";
import { encodeNpy } from "../../lib/formats/npy.ts";
import { eulerRoll } from "../../lib/isomap/roll.ts";
import { formatCount } from "../../lib/units.ts";
import { compareForecast, compareGrowth, compareWorkers } from "../growth.ts";
import {
  type Args,
  type Benchmark,
  inputFolder,
  megabytes,
  printTable,
  race,
  runPeer,
  type Sweep,
  type Timing,
  target,
  targetMemory,
  timeSheaf,
} from "../harness.ts";

type Run = Timing<IsomapSummary>;

const PEER = fileURLToPath(new URL("isomap.py", import.meta.url));
const HEADINGS = ["Points", "Fitted", "Procrustes error", "Passes", "CPU s", "Wall s", "Peak MB"];

async function roll(count: number, seed = 1): Promise<{ points: string; truth: string }> {
  const folder = await inputFolder(`isomap-roll-${count}-${seed}`, (into) => {
    const { points, truth } = eulerRoll(count, seed);
    writeFileSync(join(into, "points.npy"), Buffer.concat(encodeNpy(points, [count, 3])));
    writeFileSync(join(into, "truth.npy"), Buffer.concat(encodeNpy(truth, [count, 2])));
  });
  return { points: join(folder, "points.npy"), truth: join(folder, "truth.npy") };
}

/** The output is deleted, as it may be large. */
async function unroll(count: number, ...flags: (string | number)[]): Promise<Run> {
  const { points, truth } = await roll(count);
  const run = timeSheaf<IsomapSummary>(["isomap", points, "--truth", truth, ...flags]);
  rmSync(run.out, { recursive: true });
  return run;
}

const errorOf = (run: Run): number => run.result.summary.procrustes ?? Number.NaN;

function rowOf(run: Run): string[] {
  const { points, fitted, iterations } = run.result.summary;
  const costs = [run.cpuSeconds.toFixed(1), run.wallSeconds.toFixed(1), megabytes(run.peakMemoryBytes)];
  return [formatCount(points), formatCount(fitted), errorOf(run).toExponential(2), String(iterations), ...costs];
}

/** Prints both times, and returns the peer's over Sheaf's. The peer gets `files`, and then Sheaf's embedding. */
function compare(args: Args, files: readonly string[]): number {
  const { sheaf, peer, ratio } = race(args, ({ out }) =>
    runPeer<{ cpuSeconds: number; difference: number }>("py", "python", [PEER, ...files, join(out, "embedding.npy")]),
  );
  printTable([
    ["Program", "CPU s"],
    ["sheaf", sheaf.cpuSeconds.toFixed(2)],
    ["scikit-learn", peer.cpuSeconds.toFixed(2)],
  ]);
  console.log(`The Procrustes error between the two is ${peer.difference.toExponential(0)}.`);
  target("the same coordinates as the peer", peer.difference < 1e-12);
  return ratio;
}

function large(description: string, count: number, ...flags: string[]): Benchmark[string] {
  return {
    description,
    long: true,
    async run() {
      const run = await unroll(count, ...flags);
      compareForecast(["isomap", (await roll(count)).points, ...flags], run);
      printTable([HEADINGS, rowOf(run)]);
      target("the roll is unrolled", errorOf(run) < 1e-4);
      targetMemory(run.peakMemoryBytes);
    },
  };
}

export const sweep: Sweep = {
  description: "a roll of 10,000 points",
  sizes: [625, 1250, 2500, 5000],
  args: async () => ["isomap", (await roll(10_000)).points],
};

export const isomapCases: Benchmark = {
  isomap: {
    description: "exact Isomap of a roll of 10,000 points, beside scikit-learn",
    async run() {
      const { points } = await roll(10_000);
      const ratio = compare(["isomap", points], [points]);
      target("at least ten times as fast as the peer", ratio >= 10);
    },
  },
  streaming: {
    description: "a roll of 10,000 points, streamed after batches of several sizes, against exact Isomap",
    async run() {
      const rows: string[][] = [];
      for (const batch of [500, 1000, 2000, 4000, "auto"]) {
        rows.push([String(batch), ...rowOf(await unroll(10_000, "--method", "streaming", "--batch", batch))]);
      }
      printTable([["Batch", ...HEADINGS], ...rows, ["exact", ...rowOf(await unroll(10_000))]]);
    },
  },
  project: {
    description: "100,000 new points onto a model of 4,000, beside scikit-learn's transform",
    long: true,
    async run() {
      const [{ points }, { points: fresh }] = [await roll(4000), await roll(100_000, 2)];
      const model = await inputFolder("isomap-model-4000", (into) =>
        cpSync(timeSheaf(["isomap", points]).out, into, { recursive: true }),
      );
      compare(["project", fresh, "--model", model], [points, join(model, "embedding.npy"), fresh]);
    },
  },
  procrustes: {
    description: "the roll's error by size",
    long: true,
    async run() {
      const runs: Run[] = [];
      for (let count = 1024; count <= 16_384; count *= 2) runs.push(await unroll(count));
      printTable([HEADINGS, ...runs.map(rowOf)]);
      const errors = runs.map(errorOf);
      target(
        "the error falls with each fourfold size",
        errors.slice(2).every((error, i) => error < errors[i]),
      );
    },
  },
  workers: {
    description: "a roll of 35,000 points with one worker and with two",
    long: true,
    async run() {
      compareWorkers(["isomap", (await roll(35_000)).points]);
    },
  },
  "isomap-growth": {
    description: "three times the points at a fixed --partition-size, which is nine times the work",
    long: true,
    async run() {
      const size = ["--partition-size", 2048];
      compareGrowth(
        ["isomap", (await roll(10_000)).points, ...size],
        ["isomap", (await roll(30_000)).points, ...size],
        9,
      );
    },
  },
  "isomap-large": large("exact Isomap of 50,000 points, which takes 10 GB of disk", 50_000),
  "isomap-thesis": large("exact Isomap of the thesis's roll of 65,536 points, which takes 18 GB of disk", 65_536),
  "landmark-large": large(
    "landmark Isomap of two million points, which takes 17 GB of disk",
    2_000_000,
    "--method",
    "landmark",
  ),
};
