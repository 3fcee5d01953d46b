/** The whole `sheaf mesh` command beside TTK and GUDHI, the three strategies beside each other, and growth. */

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { MeshSummary } from "../../functions/mesh/summary.ts";
import { formatCount } from "../../lib/units.ts";
import { compareGrowth, compareWorkers } from "../growth.ts";
import {
  type Benchmark,
  megabytes,
  printTable,
  race,
  runPeer,
  type Sweep,
  type Timing,
  target,
  timeSheaf,
} from "../harness.ts";
import { cubeFile, cubeTables, NOISE, volumeFile } from "./inputs.ts";

const HEADINGS = ["Program", "Tets", "CPU s", "Peak MB"];
const STRATEGIES = ["local", "global", "symmetric"];

function timeMesh(
  inputs: readonly string[],
  compute: string,
  flags: readonly (string | number)[] = [],
): Timing<MeshSummary> {
  return timeSheaf<MeshSummary>(["mesh", ...inputs, "--compute", compute, ...flags]);
}

function rowOf({ result, cpuSeconds, peakMemoryBytes }: Timing<MeshSummary>): string[] {
  return ["sheaf mesh", formatCount(result.summary.tets), cpuSeconds.toFixed(1), megabytes(peakMemoryBytes)];
}

/** Returns how many times as long the peer takes, and what each found. */
async function beside(
  peer: "TTK" | "GUDHI",
  compute: string,
  folder: string,
  { file = "mesh.vtu", script: scriptName = `${peer.toLowerCase()}_peer.py` } = {},
): Promise<{ ratio: number; found: number; summary: MeshSummary }> {
  const name = peer.toLowerCase();
  const script = fileURLToPath(new URL(scriptName, import.meta.url));
  const {
    sheaf,
    peer: answer,
    ratio,
  } = race(["mesh", join(folder, file), "--compute", compute], (_: Timing<MeshSummary>) =>
    runPeer<{ cpuSeconds: number; found: number }>(name, "python", [script, folder]),
  );
  printTable([HEADINGS, rowOf(sheaf), [peer, rowOf(sheaf)[1], answer.cpuSeconds.toFixed(1), ""]]);
  return { ratio, found: answer.found, summary: sheaf.result.summary };
}

async function besideGudhi(noise: number): Promise<number> {
  const { ratio, found, summary } = await beside("GUDHI", "persistence", await cubeFile(2e6, noise));
  target(`both find ${found} pairs`, found === summary.persistencePairs);
  return ratio;
}

export const sweep: Sweep = {
  description: "two million tets",
  sizes: [32_000, 128_000, 512_000, 2_048_000],
  args: async () => ["mesh", join(await cubeFile(2e6), "mesh.vtu"), "--compute", "critical,gradient"],
};

const benchmark: Benchmark = {
  gradient: {
    description: "critical points and gradient of two million tets, beside TTK, which writes nothing",
    async run() {
      const { ratio } = await beside("TTK", "critical,gradient", await cubeFile(2e6));
      target("at least four times as fast as TTK", ratio >= 4);
    },
  },
  persistence: {
    description: "persistence of the same mesh, beside GUDHI, which reads and writes nothing",
    async run() {
      target("at least four times as fast as GUDHI", (await besideGudhi(NOISE)) >= 4);
    },
  },
  features: {
    description:
      "features of the same mesh, beside TTK's persistence diagram, which gives no regions and writes nothing",
    async run() {
      const { ratio, found, summary } = await beside("TTK", "features", await cubeFile(2e6), {
        script: "ttk_diagram_peer.py",
      });
      // TTK pairs the two global extrema with each other.
      const { minimum = 0, maximum = 0 } = summary.features ?? {};
      target(`both find ${found} pairs`, found === minimum + maximum - 1);
      target("at least 1.5 times as fast as TTK", ratio >= 1.5);
    },
  },
  volume: {
    description:
      "persistence of a volume of 128³ points, beside GUDHI's cubical complex, which reads and writes nothing",
    async run() {
      const peer = { file: "volume.nrrd", script: "gudhi_cubical_peer.py" };
      const { ratio } = await beside("GUDHI", "persistence", await volumeFile(128), peer);
      target("at least three times as fast as GUDHI", ratio >= 3);
    },
  },
  strategies: {
    description:
      "CPU seconds and megabytes read by each strategy, for the paper's relations and features on 250,000 tets",
    async run() {
      const inputs = [join(await cubeFile(2.5e5), "mesh.vtu")];
      const rows = ["FV", "FT", "VV", "distortion,critical,gradient"].map((compute) => ({
        compute,
        runs: STRATEGIES.map((strategy) =>
          timeMesh(inputs, compute, ["--strategy", strategy, "--partition-size", 62500]),
        ),
      }));
      const cellOf = ({ cpuSeconds, result }: Timing<MeshSummary>): string =>
        `${cpuSeconds.toFixed(1)} s, ${(result.stages.reduce((sum, stage) => sum + stage.bytesRead, 0) / 1e6).toFixed(0)} MB`;
      printTable([["Result", ...STRATEGIES], ...rows.map(({ compute, runs }) => [compute, ...runs.map(cellOf)])]);
      const [local, ...others] = STRATEGIES.map((_, i) => rows.reduce((sum, { runs }) => sum + runs[i].cpuSeconds, 0));
      target("the default strategy is the fastest", local < Math.min(...others));
    },
  },
  noise: {
    description: "persistence of two million tets under a field that is all noise",
    long: true,
    async run() {
      target("at least twice as fast as GUDHI", (await besideGudhi(100)) >= 2);
    },
  },
  growth: {
    description:
      "critical points, gradient and persistence of 50 million tets against 5 million, in partitions of 1.25 million",
    long: true,
    async run() {
      const flags = ["--compute", "critical,gradient,persistence", "--partition-size", 1.25e6];
      compareGrowth(["mesh", ...(await cubeTables(5e6)), ...flags], ["mesh", ...(await cubeTables(5e7)), ...flags], 10);
    },
  },
  "noisy-features": {
    description: "features of 50 million tets of noise against 5 million, in partitions of 1.25 million",
    long: true,
    async run() {
      const flags = ["--compute", "features", "--partition-size", 1.25e6];
      const [small, large] = [await cubeTables(5e6, 100), await cubeTables(5e7, 100)];
      compareGrowth(["mesh", ...small, ...flags], ["mesh", ...large, ...flags], 10);
    },
  },
  workers: {
    description: "two workers against one, on 20 million tets in eight partitions",
    long: true,
    async run() {
      const inputs = await cubeTables(2e7);
      compareWorkers(["mesh", ...inputs, "--compute", "distortion,critical,gradient", "--partition-size", 2.5e6]);
    },
  },
};
export default benchmark;
