/** The whole `sheaf apsp` command beside SciPy's or igraph's computation alone, and the thesis's comparison of solvers. */
import { fileURLToPath } from "node:url";
import type { ApspSummary } from "../../functions/isomap/paths/summary.ts";
import { indices } from "../../lib/arrays.ts";
import { Random } from "../../lib/random.ts";
import { formatCount } from "../../lib/units.ts";
import { compareForecast, compareGrowth } from "../growth.ts";
import { type Benchmark, megabytes, printTable, race, runPeer, type Timing, target, timeSheaf } from "../harness.ts";
import { denseGraph, randomGraph, rollGraph, streetGraph } from "./graphs.ts";

const timeApsp = (file: string, ...options: (string | number)[]): Timing<ApspSummary> =>
  timeSheaf(["apsp", file, "--undirected", ...options]);

const costOf = ({ cpuSeconds, peakMemoryBytes }: Timing<unknown>): string[] => [
  cpuSeconds.toFixed(2),
  megabytes(peakMemoryBytes),
];

/** The script takes the same `flags`. */
function besidePeer(file: string, least: number, ...flags: string[]): void {
  const script = fileURLToPath(new URL("apsp.py", import.meta.url));
  const {
    sheaf: run,
    peer,
    ratio,
  } = race(["apsp", file, "--undirected", ...flags], ({ out }: Timing<ApspSummary>) =>
    runPeer<{ name: string; cpuSeconds: number; agrees: boolean }>(
      flags.includes("centrality") ? "graph" : "py",
      "python",
      [script, file, out, ...flags],
    ),
  );
  printTable([
    ["Solver", "CPU s", "Peak MB", "Peer", "CPU s", "Ratio"],
    [run.result.summary.solver, ...costOf(run), peer.name, peer.cpuSeconds.toFixed(2), ratio.toFixed(2)],
  ]);
  target("the results equal the peer's", peer.agrees);
  target(`at least ${least} times as fast`, ratio >= least);
}

const scattered = (count: number, vertices: number): string => new Random(1).sample(vertices, count).join();

function compareSolvers(file: string, blockSize: number, solvers: readonly string[]): void {
  const runs = solvers.flatMap((solver) =>
    ["multi-diagonal", "hash"].map((partitioner) => ({
      partitioner,
      ...timeApsp(file, "--solver", solver, "--partitioner", partitioner, "--partition-size", blockSize),
    })),
  );
  const [{ vertices, diameter }] = runs.map(({ result }) => result.summary);
  console.log(`${formatCount(vertices)} vertices in blocks of ${blockSize}`);
  printTable([
    ["Solver", "Partitioner", "CPU s", "Peak MB", "Turns", "Blocks a task", "MB written", "Gop/s"],
    ...runs.map((run) => {
      const { solver, iterations, blocksPerTask, gopsPerCore } = run.result.summary;
      const written = run.result.stages.reduce((sum, { bytesWritten }) => sum + bytesWritten, 0);
      return [
        solver,
        run.partitioner,
        ...costOf(run),
        String(iterations ?? ""),
        blocksPerTask ? `${blocksPerTask.min} to ${blocksPerTask.max}` : "",
        formatCount(written / 1e6),
        gopsPerCore?.toPrecision(2) ?? "",
      ];
    }),
  ]);
  target(
    "all find one diameter",
    runs.every(({ result }) => Math.abs(Number(result.summary.diameter) / Number(diameter) - 1) < 1e-12),
  );
}

function growth(files: readonly string[], blockSize: number, times: number, checksForecast = true): void {
  const [small, large] = files.map((file) => ["apsp", file, "--undirected", "--partition-size", blockSize]);
  compareGrowth(small, large, times, checksForecast);
}

export const apspCases: Benchmark = {
  "apsp-dense": {
    description: "shortest paths in a full graph of 2,048 vertices",
    run: async () => besidePeer(await denseGraph(2048), 8),
  },
  "apsp-roll": {
    description: "shortest paths in a roll's neighbour graph of 10,000 vertices",
    run: async () => besidePeer(await rollGraph(10_000), 7),
  },
  "apsp-scattered": {
    description: "the rows of 150 sources scattered over 128,000 street corners",
    run: async () => besidePeer(await streetGraph(128_000), 1.5, "--sources", scattered(150, 128_000)),
  },
  "apsp-pairs": {
    description: "every pair within 600 m among 40,000 street corners",
    run: async () => besidePeer(await streetGraph(40_000), 1, "--max-distance", "600"),
  },
  "apsp-centrality": {
    description: "all centralities of 10,000 street corners, beside igraph's betweenness of the vertices",
    long: true,
    run: async () => besidePeer(await streetGraph(10_000), 2.5, "--compute", "centrality"),
  },
  "apsp-sources": {
    description: "ever more sources scattered over 128,000 street corners",
    long: true,
    async run() {
      const file = await streetGraph(128_000);
      const counts = [1, 8, 20, 32, 64, 150, 400];
      const seconds = counts.map((count) => timeApsp(file, "--sources", scattered(count, 128_000)).cpuSeconds);
      printTable([["Sources", "CPU s"], ...counts.map((count, i) => [String(count), seconds[i].toFixed(2)])]);
      target(
        "fewer sources take at most a fifth longer than more",
        seconds.every((time, i) => time <= 1.2 * Math.min(...seconds.slice(i))),
      );
    },
  },
  "apsp-random": {
    description: "shortest paths in a random graph of 10,000 vertices",
    long: true,
    run: async () => besidePeer(await randomGraph(10_000), 1),
  },
  "apsp-solvers": {
    description: "the thesis's four solvers under both partitioners",
    long: true,
    async run() {
      compareSolvers(await randomGraph(256), 64, ["blocked-cb", "blocked-im", "squaring", "floyd-warshall"]);
    },
  },
  "apsp-blocked": {
    description: "the two blocked solvers, at a size at which arithmetic outweighs starting",
    long: true,
    async run() {
      compareSolvers(await randomGraph(2048), 256, ["blocked-cb", "blocked-im"]);
    },
  },
  "apsp-paper": {
    description: "1,024 rows of a random graph of the thesis's largest size, beside their forecast",
    long: true,
    async run() {
      const args = ["apsp", await randomGraph(262_144), "--sources", indices(1024).join()];
      compareForecast(args, timeSheaf(args));
    },
  },
  "apsp-growth": {
    description: "shortest paths at about ten times the work and a fixed --partition-size",
    long: true,
    async run() {
      growth([await denseGraph(3072), await denseGraph(6144)], 1024, 8);
      // The planner cannot see that a graph has a hierarchy, and forecasts a random one.
      growth([await rollGraph(10_000), await rollGraph(30_000)], 256, 9, false);
    },
  },
};
