/** The whole `sheaf fit` and `sheaf survey` commands: beside R and NumPy, method by method, and at size. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parquetReadObjects } from "hyparquet";
import type { FitSummary, SurveySummary } from "../../functions/fit/summary.ts";
import { formatCount } from "../../lib/units.ts";
import { compareForecast, compareGrowth, compareWorkers } from "../growth.ts";
import {
  type Args,
  type Benchmark,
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
import { ensembleFile, RUNS } from "./ensemble.ts";
import { extremes } from "./extremes.ts";

type SliceRow = Record<string, number>;

/** Grids are this many slices of 50 × 50. */
const DEPTH = 20;
const POINTS = DEPTH * 50 * 50;
/** The peers fit a subset, without reading or writing, and their time is scaled to all points. */
const PEERS = [
  { name: "R, MASS::fitdistr", command: ["r", "Rscript", "peer.R"], timed: { 4: 2000, 10: 100 } },
  { name: "NumPy, vectorised Newton", command: ["py", "python", "peer.py"], timed: { 4: 10_000, 10: 10_000 } },
] as const;

const paperSearch = (families: 4 | 10): Args => ["--types", families, "--criterion", "error", "--no-zero-mass"];
const timeFit = (input: string, flags: Args = []): Timing<FitSummary> => timeSheaf(["fit", input, ...flags]);
const errorOf = ({ result }: Timing<FitSummary>): number => result.summary.averageError ?? Number.NaN;

/** Prints the table, and returns each peer's time over Sheaf's. */
function compare(input: string, families: 4 | 10): number[] {
  const rows = [[`${families} families`, "Points timed", "CPU s for all", "Ratio", "Average error"]];
  const ratios = PEERS.map(({ name, command: [environment, program, script], timed }) => {
    const args = [fileURLToPath(new URL(script, import.meta.url)), input, RUNS, POINTS, timed[families], families];
    const { sheaf, peer, ratio } = race(["fit", input, ...paperSearch(families)], (_: Timing<FitSummary>) => {
      const answer = runPeer<{ cpuSeconds: number; averageError: number }>(environment, program, args);
      return { ...answer, cpuSeconds: (answer.cpuSeconds * POINTS) / timed[families] };
    });
    rows.push(
      ["sheaf fit", formatCount(POINTS), sheaf.cpuSeconds.toFixed(1), "", errorOf(sheaf).toFixed(4)],
      [name, formatCount(timed[families]), peer.cpuSeconds.toFixed(1), ratio.toFixed(1), peer.averageError.toFixed(4)],
    );
    return ratio;
  });
  printTable(rows);
  return ratios;
}

async function slicesOf({ out }: { out: string }): Promise<SliceRow[]> {
  const parts = readdirSync(join(out, "slices")).map((name) => readFileSync(join(out, "slices", name)));
  return (await Promise.all(parts.map((part) => parquetReadObjects({ file: new Uint8Array(part).buffer })))).flat();
}

/** Averaged over the slices: the distance between the vectors of shares (the paper's measure), and the mean's error. */
function surveyErrors(found: readonly SliceRow[], truth: readonly SliceRow[]): string[] {
  const shares = Object.keys(truth[0]).filter((name) => name.startsWith("share_"));
  const average = (error: (a: SliceRow, b: SliceRow) => number): number =>
    found.reduce((sum, row, slice) => sum + error(row, truth[slice]), 0) / found.length;
  return [
    average((a, b) => Math.hypot(...shares.map((name) => a[name] - b[name]))).toFixed(3),
    `${(100 * average((a, b) => Math.abs(a.mean / b.mean - 1))).toFixed(2)}%`,
  ];
}

export const sweep: Sweep = {
  description: "50,000 points of 1,000 runs",
  sizes: [400, 1600, 6400, 25_600],
  args: async () => ["fit", await ensembleFile(DEPTH)],
};

const benchmark: Benchmark = {
  peers: {
    description: "the full search on 50,000 points of 1,000 runs, beside R and NumPy",
    async run() {
      const input = await ensembleFile(DEPTH);
      const [r, numpy] = compare(input, 10);
      const [, numpyOfFour] = compare(input, 4);
      target("ten families at least 600 times as fast as R", r >= 600);
      target("and no slower than NumPy", numpy >= 1);
      target("four families level with NumPy", numpyOfFour >= 1);
    },
  },

  methods: {
    description:
      "each method's speed-up and added error under the paper's search, where 70% of the points repeat another",
    async run() {
      const input = await ensembleFile(DEPTH, 0.7);
      const baseline = timeFit(input, paperSearch(10));
      const cases = [
        "grouping",
        "grouping --group-by moments",
        ...[25, 100].flatMap((lines) => [`grouping --window ${lines}`, `reuse --window ${lines}`]),
        "ml",
        "ml --tree-features moments",
        "grouping+ml",
        "reuse+ml --window 100",
      ];
      const rowOf = (name: string, run: Timing<FitSummary>): string[] => [
        name,
        String(run.result.summary.windows),
        formatCount(run.result.summary.representatives),
        run.cpuSeconds.toFixed(1),
        (baseline.cpuSeconds / run.cpuSeconds).toFixed(2),
        (errorOf(run) - errorOf(baseline)).toFixed(4),
      ];
      const runs = new Map(
        cases.map((flags) => [flags, timeFit(input, [...paperSearch(10), "--method", ...flags.split(" ")])]),
      );
      printTable([
        ["--method", "Windows", "Points fitted", "CPU s", "Speed-up", "Added error"],
        ...[["baseline", baseline] as const, ...runs].map(([name, run]) => rowOf(name, run)),
      ]);
      const added = (name: string): number => errorOf(runs.get(name) as Timing<FitSummary>) - errorOf(baseline);
      target("grouping by samples adds no error", added("grouping") === 0 && added("reuse --window 25") === 0);
      target("the tree adds at most the paper's 0.017", added("ml") <= 0.017);
    },
  },

  shortcuts: {
    description: "the default search beside the paper's, and what ml and grouping gain on it",
    async run() {
      const distinct = await ensembleFile(DEPTH);
      const copies = await ensembleFile(DEPTH, "most");
      const seconds = (input: string, flags: Args = []): number =>
        Math.min(timeFit(input, flags).cpuSeconds, timeFit(input, flags).cpuSeconds);
      const baseline = seconds(distinct);
      const cases = [
        ["the default, over the paper's ten families", seconds(distinct, paperSearch(10)), baseline, 0.5],
        ["ml, over baseline", baseline, seconds(distinct, ["--method", "ml"]), 1.5],
        ["grouping without copies, over baseline", baseline, seconds(distinct, ["--method", "grouping"]), 1 / 1.15],
        [
          "grouping of 16 distinct points, over baseline",
          seconds(copies),
          seconds(copies, ["--method", "grouping"]),
          4,
        ],
      ] as const;
      printTable([
        ["Speed of", "CPU s", "The other's", "Ratio"],
        ...cases.map(([name, other, own]) => [name, own.toFixed(2), other.toFixed(2), (other / own).toFixed(2)]),
      ]);
      for (const [name, other, own, least] of cases)
        target(`${name}: at least ${least.toFixed(2)}`, other / own >= least);
    },
  },

  ...extremes,

  survey: {
    description: "survey's time and error by rate and sampler, against the full search of every point",
    async run() {
      const input = await ensembleFile(DEPTH);
      const baseline = timeFit(input);
      const truth = await slicesOf(baseline);
      const rows = [["Sampler", "Classify", "Rate", "CPU s", "Distance of shares", "Error of mean"]];
      for (const [sampler, classify] of [
        ["random", "tree"],
        ["random", "fit"],
        ["kmeans", "tree"],
      ]) {
        for (const rate of [0.01, 0.1, 0.5]) {
          const run = timeSheaf<SurveySummary>([
            "survey",
            input,
            "--sampler",
            sampler,
            "--classify",
            classify,
            "--rate",
            rate,
          ]);
          rows.push([
            sampler,
            classify,
            String(rate),
            run.cpuSeconds.toFixed(1),
            ...surveyErrors(await slicesOf(run), truth),
          ]);
        }
      }
      printTable([...rows, ["sheaf fit", "", "", baseline.cpuSeconds.toFixed(1), "", ""]]);
    },
  },

  growth: {
    description: "500,000 points against 50,000, in partitions of 6,250",
    long: true,
    async run() {
      const flags = ["--partition-size", 6250];
      compareGrowth(
        ["fit", await ensembleFile(DEPTH), ...flags],
        ["fit", await ensembleFile(10 * DEPTH), ...flags],
        10,
      );
    },
  },

  large: {
    description: "a 4 GB ensemble: a million points of 1,000 runs",
    long: true,
    async run() {
      const input = await ensembleFile(20 * DEPTH);
      const run = timeFit(input);
      const { result, cpuSeconds, peakMemoryBytes } = run;
      const timesRead = result.stages.reduce((sum, stage) => sum + stage.bytesRead, 0) / statSync(input).size;
      printTable([
        ["CPU s", "Peak MB", "Bytes read over the input's"],
        [cpuSeconds.toFixed(1), megabytes(peakMemoryBytes), timesRead.toFixed(2)],
      ]);
      targetMemory(peakMemoryBytes);
      target("each byte is read about once, scratch included", timesRead <= 1.1);
      compareForecast(["fit", input], run);
    },
  },

  workers: {
    description: "the 4 GB ensemble with one worker and with two, on an idle machine",
    long: true,
    async run() {
      compareWorkers(["fit", await ensembleFile(20 * DEPTH)]);
    },
  },
};
export default benchmark;
