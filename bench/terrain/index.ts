/** The whole `sheaf terrain` command beside GDAL's warper and delatin, on made mountains with one-metre pixels. */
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
} from "../harness.ts";

const FILE_SIDE = 2000;
const HEADINGS = ["Program", "Pixels", "Tiles", "Vertices", "CPU s", "Peak MB"];

interface PeerAnswer {
  readonly cpuSeconds: number;
  readonly tiles: number;
  readonly vertices: number;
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
    description: "16 million pixels, beside a peer that computes no normals and writes nothing",
    async run() {
      const input = await mosaic(2, 2);
      const script = fileURLToPath(new URL("peer.py", import.meta.url));
      const { sheaf, peer, ratio } = race(["terrain", input], ({ out }: Timing<TerrainSummary>) =>
        runPeer<PeerAnswer>("py", "python", [script, input, out, process.execPath]),
      );
      const counts = [sheaf.result.summary.pixels, peer.tiles, peer.vertices].map(formatCount);
      printTable([HEADINGS, rowOf(sheaf), ["GDAL warp + delatin", ...counts, peer.cpuSeconds.toFixed(1), ""]]);
      target("at least twice as fast as the peer", ratio >= 2);
    },
  },
  workers: {
    description: "160 million pixels with one worker and with two",
    long: true,
    async run() {
      compareWorkers(["terrain", await mosaic(8, 5)]);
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
