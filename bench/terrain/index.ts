/** The whole `sheaf terrain` command beside GDAL's warper with pymartini or Pillow, on made mountains with one-metre pixels. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { TerrainSummary } from "../../functions/terrain/summary.ts";
import { syntheticRaster } from "../../lib/terrain/synthetic.ts";
import { formatCount } from "../../lib/units.ts";
import { compareGrowth, compareWorkers } from "../growth.ts";
import {
  type Benchmark,
  inputFolder,
  megabytes,
  printTable,
  race,
  runPeer,
  type Sweep,
  type Timing,
  target,
  timeSheaf,
} from "../harness.ts";

const FILE_SIDE = 2000;
const HEADINGS = ["Program", "Pixels", "Tiles", "Vertices", "CPU s", "Peak MB"];

interface PeerAnswer {
  readonly cpuSeconds: number;
  readonly tiles: number;
  readonly vertices: number;
  readonly bytes: number;
}

function mosaic(columns: number, rows: number): Promise<string> {
  return inputFolder(`terrain-${columns}x${rows}`, (folder) => {
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        writeFileSync(join(folder, `${row}-${column}.tif`), syntheticRaster({ seed: 1, size: FILE_SIDE, column, row }));
      }
    }
  });
}

function racePeer(
  args: readonly string[],
  environment: string,
  script: string,
): ReturnType<typeof race<TerrainSummary, PeerAnswer>> {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return race(["terrain", ...args], ({ out }: Timing<TerrainSummary>) =>
    runPeer<PeerAnswer>(environment, "python", [path, args[0], out]),
  );
}

function rowOf({ result: { summary }, cpuSeconds, peakMemoryBytes }: Timing<TerrainSummary>): string[] {
  const counts = [summary.pixels, summary.tiles, summary.vertices].map(formatCount);
  return ["sheaf terrain", ...counts, cpuSeconds.toFixed(1), megabytes(peakMemoryBytes)];
}

export const sweep: Sweep = {
  description: "16 million pixels",
  sizes: [16, 64, 256, 1024],
  args: async () => ["terrain", await mosaic(2, 2)],
};

const benchmark: Benchmark = {
  peer: {
    description: "16 million pixels, beside a peer that adds no geoid and computes no normals",
    async run() {
      const { sheaf, peer, ratio } = racePeer([await mosaic(2, 2)], "tin", "peer.py");
      const { pixels, vertices } = sheaf.result.summary;
      const counts = [pixels, peer.tiles, peer.vertices].map(formatCount);
      printTable([HEADINGS, rowOf(sheaf), ["GDAL warp + pymartini", ...counts, peer.cpuSeconds.toFixed(1), ""]]);
      target("at least as fast as the peer", ratio >= 1);
      target("at most 0.7 of its vertices", vertices <= 0.7 * peer.vertices);
    },
  },
  terrarium: {
    description: "16 million pixels as Terrarium tiles, beside GDAL, NumPy and Pillow's fastest setting",
    async run() {
      const { sheaf, peer, ratio } = racePeer([await mosaic(2, 2), "--format", "terrarium"], "py", "png_peer.py");
      const { tiles, bytes } = sheaf.result.summary;
      printTable([
        ["Program", "Tiles", "MB", "CPU s"],
        ["sheaf terrain", formatCount(tiles), megabytes(bytes), sheaf.cpuSeconds.toFixed(1)],
        ["GDAL warp + Pillow", formatCount(peer.tiles), megabytes(peer.bytes), peer.cpuSeconds.toFixed(1)],
      ]);
      target("at least 1.2 times as fast as the peer", ratio >= 1.2);
      target("at most 1.15 times its bytes", bytes <= 1.15 * peer.bytes);
    },
  },
  update: {
    description: "--update after one of 100 files of 600² pixels has changed",
    async run() {
      const file = (column: number, row: number, seed: number): Uint8Array =>
        syntheticRaster({ seed, size: 600, column, row });
      const input = await inputFolder("terrain-update", (folder) => {
        for (let i = 0; i < 100; i++) writeFileSync(join(folder, `${i}.tif`), file(i % 10, Math.floor(i / 10), 1));
      });
      writeFileSync(join(input, "44.tif"), file(4, 4, 1));
      const full = timeSheaf<TerrainSummary>(["terrain", input]);
      writeFileSync(join(input, "44.tif"), file(4, 4, 2));
      const update = timeSheaf<TerrainSummary>(["terrain", input, "--update"]);
      printTable([
        ["Run", "Tiles written", "CPU s"],
        ["full", formatCount(full.result.summary.tiles), full.cpuSeconds.toFixed(1)],
        ["update", formatCount(update.result.summary.update?.written ?? 0), update.cpuSeconds.toFixed(1)],
      ]);
      target("at most a fifth of a full run's time", update.cpuSeconds <= full.cpuSeconds / 5);
    },
  },
  workers: {
    description: "160 million pixels with one worker and with two",
    long: true,
    async run() {
      compareWorkers(["terrain", await mosaic(8, 5)]);
    },
  },
  "terrarium-growth": {
    description: "160 million pixels against 16 million as one archive, in partitions of 64 tiles",
    long: true,
    async run() {
      const flags = ["--format", "terrarium", "--archive", "--partition-size", 64];
      compareGrowth(["terrain", await mosaic(2, 2), ...flags], ["terrain", await mosaic(8, 5), ...flags], 10);
    },
  },
  growth: {
    description: "160 million pixels against 16 million, in partitions of 256 tiles",
    long: true,
    async run() {
      const size = ["--partition-size", 256];
      compareGrowth(["terrain", await mosaic(2, 2), ...size], ["terrain", await mosaic(8, 5), ...size], 10);
    },
  },
};
export default benchmark;
