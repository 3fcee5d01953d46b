/** The whole `sheaf terrain` command beside GDAL's warper and delatin, on made mountains with one-metre pixels. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { TerrainSummary } from "../../functions/terrain/summary.ts";
import { syntheticRaster } from "../../lib/terrain/synthetic.ts";
import { formatCount } from "../../lib/units.ts";
import {
  type Benchmark,
  compareWorkers,
  inputFolder,
  printTable,
  runPeer,
  type Sweep,
  type Timing,
  target,
  targetMemory,
  timeSheaf,
} from "../harness.ts";

const FILE_SIDE = 2000;
const HEADINGS = ["Program", "Pixels", "Tiles", "Vertices", "CPU s", "Peak MB"];

interface PeerAnswer {
  readonly cpuSeconds: number;
  readonly tiles: number;
  readonly vertices: number;
}

function mosaic(filesAcross: number): Promise<string> {
  return inputFolder(`terrain-${filesAcross}x${filesAcross}`, (folder) => {
    for (let row = 0; row < filesAcross; row++) {
      for (let column = 0; column < filesAcross; column++) {
        writeFileSync(join(folder, `${row}-${column}.tif`), syntheticRaster({ seed: 1, size: FILE_SIDE, column, row }));
      }
    }
  });
}

function rowOf({ result: { summary }, cpuSeconds, peakMemoryBytes }: Timing<TerrainSummary>): string[] {
  const counts = [summary.pixels, summary.tiles, summary.vertices].map(formatCount);
  return ["sheaf terrain", ...counts, cpuSeconds.toFixed(1), (peakMemoryBytes / 1e6).toFixed(0)];
}

export const sweep: Sweep = {
  description: "16 million pixels",
  sizes: [16, 64, 256, 1024],
  args: async () => ["terrain", await mosaic(2)],
};

const benchmark: Benchmark = {
  peer: {
    description: "16 million pixels, beside a peer that computes no normals and writes nothing",
    async run() {
      const input = await mosaic(2);
      const sheaf = timeSheaf<TerrainSummary>(["terrain", input]);
      const script = fileURLToPath(new URL("peer.py", import.meta.url));
      const peer = runPeer<PeerAnswer>("py", "python", [script, input, sheaf.out, process.execPath]);
      const counts = [sheaf.result.summary.pixels, peer.tiles, peer.vertices].map(formatCount);
      printTable([HEADINGS, rowOf(sheaf), ["GDAL warp + delatin", ...counts, peer.cpuSeconds.toFixed(1), ""]]);
      const ratio = peer.cpuSeconds / sheaf.cpuSeconds;
      console.log(`The peer takes ${ratio.toFixed(2)} times as long.`);
      target("at least twice as fast as the peer", ratio >= 2);
    },
  },
  workers: {
    description: "144 million pixels with one worker and with two",
    long: true,
    async run() {
      compareWorkers(["terrain", await mosaic(6)]);
    },
  },
  growth: {
    description: "144 million pixels against 16 million",
    long: true,
    async run() {
      const small = timeSheaf<TerrainSummary>(["terrain", await mosaic(2)]);
      const large = timeSheaf<TerrainSummary>(["terrain", await mosaic(6)]);
      printTable([HEADINGS, rowOf(small), rowOf(large)]);
      const growth = large.cpuSeconds / small.cpuSeconds;
      console.log(`Nine times the pixels take ${growth.toFixed(1)} times as long.`);
      target("time grows in step with the pixels, within a quarter", growth <= 1.25 * 9);
      targetMemory(large.peakMemoryBytes);
    },
  },
};
export default benchmark;
