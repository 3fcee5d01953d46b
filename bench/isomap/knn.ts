/** The whole `sheaf knn` command beside the search alone of scikit-learn, SciPy and faiss. K is 10. */
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bytesOf, ranges } from "../../lib/arrays.ts";
import { npyHeader } from "../../lib/formats/npy.ts";
import { Random } from "../../lib/random.ts";
import { formatCount } from "../../lib/units.ts";
import { compareGrowth } from "../growth.ts";
import {
  type Benchmark,
  inputFolder,
  megabytes,
  printTable,
  race,
  runPeer,
  type Timing,
  target,
  targetMemory,
  timeSheaf,
} from "../harness.ts";

interface Input {
  /**
   * `manifold` is a noisy curved sheet of 12 dimensions, as images are, and `trajectory` a walk on it, in order.
   * `noise` fills the space, so nothing prunes.
   */
  readonly kind: "manifold" | "trajectory" | "noise";
  readonly rows: number;
  readonly dimensions: number;
}

const LATENT = 12;
const HEADINGS = ["Input", "CPU s", "Peak MB"];

async function fileOf({ kind, rows, dimensions }: Input): Promise<string> {
  const folder = await inputFolder(`knn-${kind}-${rows}x${dimensions}`, (folder) => {
    const random = new Random(1);
    const weights = new Float64Array(LATENT * dimensions).map(() => random.normal() / 3);
    const file = join(folder, "points.npy");
    let latent = new Float64Array(LATENT);
    appendFileSync(file, npyHeader("float64", [rows, dimensions]));
    for (const { from, to } of ranges(rows, 4096)) {
      const values = new Float64Array((to - from) * dimensions).map(() => random.normal());
      for (let start = 0; kind !== "noise" && start < values.length; start += dimensions) {
        latent = latent.map((last) =>
          kind === "trajectory" ? 0.9998 * last + 0.02 * random.normal() : random.normal(),
        );
        for (let axis = 0; axis < dimensions; axis++) {
          let sum = 0;
          for (let i = 0; i < LATENT; i++) sum += latent[i] * weights[axis * LATENT + i];
          values[start + axis] = Math.tanh(sum) + 0.05 * values[start + axis];
        }
      }
      appendFileSync(file, bytesOf(values));
    }
  });
  return join(folder, "points.npy");
}

function rowOf({ kind, rows, dimensions }: Input, { cpuSeconds, peakMemoryBytes }: Timing<unknown>): string[] {
  return [`${formatCount(rows)} × ${dimensions}, ${kind}`, cpuSeconds.toFixed(2), megabytes(peakMemoryBytes)];
}

async function besidePeer(inputs: readonly Input[], faissRatio?: number): Promise<void> {
  const [environment, ...flags] = faissRatio ? ["graph", "faiss"] : ["py"];
  const script = fileURLToPath(new URL("knn.py", import.meta.url));
  const runs = [];
  for (const input of inputs) {
    const file = await fileOf(input);
    const { sheaf, peer, ratio } = race(["knn", file], ({ out }) =>
      runPeer<{ name: string; cpuSeconds: number; agrees: boolean }>(environment, "python", [
        script,
        file,
        out,
        ...flags,
      ]),
    );
    runs.push({ row: rowOf(input, sheaf), peer, ratio });
  }
  printTable([
    [...HEADINGS, "Peer", "CPU s", "Ratio"],
    ...runs.map(({ row, peer, ratio }) => [...row, peer.name, peer.cpuSeconds.toFixed(2), ratio.toFixed(2)]),
  ]);
  target(
    "every distance equals the peer's",
    runs.every(({ peer }) => peer.agrees),
  );
  target(
    faissRatio ? `at least ${faissRatio} times as fast as faiss` : "no slower than the peer",
    runs.every(({ ratio }) => ratio >= (faissRatio ?? 1)),
  );
}

/** `times` the rows are `work` times the work. */
async function growth(small: Input, times: number, partitionSize: number, work: number): Promise<void> {
  const files = [await fileOf(small), await fileOf({ ...small, rows: times * small.rows })];
  const [few, many] = files.map((file) => ["knn", file, "--partition-size", partitionSize]);
  // The planner cannot see that a manifold prunes, and forecasts noise.
  compareGrowth(few, many, work, small.kind === "noise");
}

export const knnCases: Benchmark = {
  knn: {
    description: "neighbours of 10,000 × 784",
    run: () =>
      besidePeer([
        { kind: "manifold", rows: 10_000, dimensions: 784 },
        { kind: "trajectory", rows: 10_000, dimensions: 784 },
        { kind: "noise", rows: 10_000, dimensions: 784 },
      ]),
  },
  "knn-faiss": {
    description: "neighbours of 10,000 and 30,000 × 784, beside faiss",
    async run() {
      await besidePeer([{ kind: "manifold", rows: 10_000, dimensions: 784 }], 0.7);
      await besidePeer([{ kind: "manifold", rows: 30_000, dimensions: 784 }], 1.5);
    },
  },
  "knn-tree": {
    description: "neighbours of two million points in three dimensions",
    long: true,
    run: () => besidePeer([{ kind: "noise", rows: 2_000_000, dimensions: 3 }]),
  },
  "knn-growth": {
    description: "neighbours at ten times the work and a fixed --partition-size",
    long: true,
    async run() {
      await growth({ kind: "manifold", rows: 20_000, dimensions: 784 }, 3, 5000, 9);
      await growth({ kind: "noise", rows: 400_000, dimensions: 3 }, 10, 250_000, 10);
    },
  },
  "knn-paper": {
    description: "neighbours at the thesis's largest size",
    long: true,
    async run() {
      const input: Input = { kind: "manifold", rows: 262_144, dimensions: 784 };
      const run = timeSheaf(["knn", await fileOf(input)]);
      printTable([HEADINGS, rowOf(input, run)]);
      targetMemory(run.peakMemoryBytes);
    },
  },
};
