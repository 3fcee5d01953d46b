/** The whole `sheaf polygonize` command beside GEOS, the paper's methods beside each other, and large runs. */
import { fileURLToPath } from "node:url";
import type { PolygonizeSummary } from "../../functions/polygonize/summary.ts";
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
import { type Kind, layers, network } from "./networks.ts";

interface Measured {
  readonly cpuSeconds: number;
  readonly peakMemoryBytes: number;
}
type Run = Timing<PolygonizeSummary>;

const USUAL = 2_000_000;
const LARGE = 20_000_000;
const FACES_ONLY = ["--tables", "faces"];
const HEADINGS = ["Run", "Faces", "CPU s", "Peak MB"];

async function polygonize(kind: Kind, segments: number, options: readonly (string | number)[]): Promise<Run> {
  return timeSheaf<PolygonizeSummary>(["polygonize", await network(kind, segments), ...options]);
}

function rowOf(name: string, faces: number, { cpuSeconds, peakMemoryBytes }: Measured): string[] {
  return [name, formatCount(faces), cpuSeconds.toFixed(1), megabytes(peakMemoryBytes)];
}

const rowOfRun = (name: string, run: Run): string[] => rowOf(name, run.result.summary.faces, run);

/** Returns the peer's time over Sheaf's. */
async function besideGeos(kind: Kind, noding: string): Promise<number> {
  const input = await network(kind, USUAL);
  const script = fileURLToPath(new URL("peer.py", import.meta.url));
  const {
    sheaf: faces,
    peer,
    ratio,
  } = race(["polygonize", input, "--noding", noding, ...FACES_ONLY], (_: Run) =>
    runPeer<Measured & { faces: number; version: string }>("py", "python", [script, input, noding]),
  );
  const dcel = await polygonize(kind, USUAL, ["--noding", noding]);
  printTable([
    HEADINGS,
    rowOfRun("sheaf, faces", faces),
    rowOfRun("sheaf, four tables", dcel),
    rowOf(`GEOS ${peer.version}`, peer.faces, peer),
  ]);
  console.log(`There are ${formatCount(faces.result.summary.segments)} segments.`);
  target("as many faces as GEOS", peer.faces === faces.result.summary.faces);
  return ratio;
}

const OVERLAY = ["--tables", "overlay", "--carry", "a_id,a_use,b_id,b_use"];

async function besideGeoPandas(): Promise<void> {
  const input = await layers(50_000);
  const script = fileURLToPath(new URL("overlay.py", import.meta.url));
  const { sheaf, peer, ratio } = race(["polygonize", input, ...OVERLAY], (_: Run) =>
    runPeer<Measured & { faces: number; version: string }>("geo", "python", [script, input]),
  );
  printTable([HEADINGS, rowOfRun("sheaf", sheaf), rowOf(`GeoPandas ${peer.version}`, peer.faces, peer)]);
  target("at least four times as fast as GeoPandas", ratio >= 4);
}

async function overlayLarge(): Promise<void> {
  const run = timeSheaf<PolygonizeSummary>(["polygonize", await layers(2_000_000), ...OVERLAY]);
  printTable([HEADINGS, rowOfRun("sheaf", run)]);
  target("within the memory budget", run.peakMemoryBytes <= 1769 * 2 ** 20);
}

async function compareMethods(): Promise<void> {
  const rows = [["--rem", "--repartition", "Levels", "Passed on", "Rem s", "CPU s"]];
  const faces = new Set<number>();
  for (const rem of ["ic", "rh"]) {
    for (const scheme of ["mu", "m1lu", "1lu", "2lu", "root"]) {
      const options = [
        "--rem",
        rem,
        "--repartition",
        scheme,
        "--partition-size",
        2000,
        "--noding",
        "none",
        ...FACES_ONLY,
      ];
      const { result, cpuSeconds } = await polygonize("roads", USUAL / 2, options);
      const { rounds } = result.summary;
      const passed = rounds.reduce((sum, round) => sum + round.remaining, 0);
      const remSeconds = result.stages.find((stage) => stage.name === "rem")?.taskSeconds ?? 0;
      const levels = rounds.map((round) => round.level).join(" ");
      rows.push([rem, scheme, levels, formatCount(passed), remSeconds.toFixed(2), cpuSeconds.toFixed(1)]);
      faces.add(result.summary.faces);
    }
  }
  printTable(rows);
  target("all find as many faces", faces.size === 1);
}

async function grow(kind: Kind): Promise<void> {
  const size = ["--partition-size", 200_000];
  compareGrowth(
    ["polygonize", await network(kind, USUAL), ...size],
    ["polygonize", await network(kind, LARGE), ...size],
    10,
  );
}

export const sweep: Sweep = {
  description: "two million segments",
  sizes: [16_000, 64_000, 256_000, 1_024_000],
  args: async () => ["polygonize", await network("crossing", USUAL), ...FACES_ONLY],
};

const benchmark: Benchmark = {
  crossing: {
    description: "two million segments that cross, beside GEOS's union and polygonizer",
    run: async () => target("at least 5.5 times as fast as GEOS", (await besideGeos("crossing", "split")) >= 5.5),
  },
  noded: {
    description: "two million segments that need no noding, beside GEOS's polygonizer",
    run: async () => target("faster than GEOS", (await besideGeos("roads", "none")) >= 1),
  },
  overlay: {
    description: "two layers of 50,000 polygons with attributes, beside geopandas.overlay",
    run: besideGeoPandas,
  },
  "large-overlay": {
    description: "two layers of two million polygons with attributes",
    long: true,
    run: overlayLarge,
  },
  methods: {
    description: "the paper's methods and schemes, on a million segments in leaves of 2,000",
    run: compareMethods,
  },
  growth: {
    description: "20 million segments against two million, with four tables",
    long: true,
    run: () => grow("crossing"),
  },
  corner: {
    description: "the same, with nine tenths of the segments in one corner",
    long: true,
    run: () => grow("corner"),
  },
  workers: {
    description: "20 million segments with one worker and with two",
    long: true,
    async run() {
      compareWorkers(["polygonize", await network("crossing", LARGE)]);
    },
  },
};
export default benchmark;
