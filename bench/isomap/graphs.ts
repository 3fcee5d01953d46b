/** Made graphs for the benchmarks of `apsp`. All are undirected and connected. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeNpy } from "../../lib/formats/npy.ts";
import { openParquet, toNumbers } from "../../lib/formats/parquet/read.ts";
import { eulerRoll } from "../../lib/isomap/roll.ts";
import { Random } from "../../lib/random.ts";
import { memorySource } from "../../lib/source.ts";
import { inputFolder, timeSheaf } from "../harness.ts";

/** Every pair is an edge, of a weight from 1 to 100. */
export async function denseGraph(vertices: number): Promise<string> {
  const folder = await inputFolder(`apsp-dense-${vertices}`, (folder) => {
    const [random, weights] = [new Random(1), new Float64Array(vertices ** 2)];
    for (let i = 0; i < vertices; i++) {
      for (let j = 0; j < i; j++) weights[i * vertices + j] = weights[j * vertices + i] = 1 + 99 * random.uniform();
    }
    writeFileSync(join(folder, "graph.npy"), Buffer.concat(encodeNpy(weights, [vertices, vertices])));
  });
  return join(folder, "graph.npy");
}

/** Each point of a Swiss roll, joined to its ten nearest. */
export function rollGraph(vertices: number): Promise<string> {
  return edgeList(`apsp-roll-${vertices}`, async (add, folder) => {
    const points = join(folder, "points.npy");
    writeFileSync(points, Buffer.concat(encodeNpy(eulerRoll(vertices, 1).points, [vertices, 3])));
    const table = join(timeSheaf(["knn", points]).out, "neighbors");
    for (const part of readdirSync(table)) {
      const file = await openParquet(memorySource(part, readFileSync(join(table, part))));
      for (const group of file.groups.keys()) {
        const [sources, targets, weights] = (await file.read(group, ["source", "target", "distance"])).map(toNumbers);
        for (const [e, weight] of weights.entries()) add(sources[e], targets[e], weight);
      }
    }
  });
}

/** As many edges as the thesis's Erdős–Rényi graphs, of weights from 1 to 10. It has no geometry to exploit. */
export function randomGraph(vertices: number): Promise<string> {
  return edgeList(`apsp-random-${vertices}`, async (add) => {
    const random = new Random(1);
    for (let e = 0; e < 0.55 * vertices * Math.log(vertices); e++) {
      add(e < vertices ? e : random.below(vertices), random.below(vertices), 1 + 9 * random.uniform());
    }
  });
}

/** The first corners that are reached in a grid which keeps seven streets in ten, each from 20 to 200 m long. */
export function streetGraph(corners: number): Promise<string> {
  return edgeList(`apsp-streets-${corners}`, async (add) => {
    const random = new Random(1);
    const side = Math.ceil(Math.sqrt(1.03 * corners));
    const streets = Array.from({ length: side ** 2 }, (): number[] => []);
    for (const corner of streets.keys()) {
      for (const next of [(corner + 1) % side === 0 ? Infinity : corner + 1, corner + side]) {
        if (next >= streets.length || random.uniform() >= 0.7) continue;
        streets[corner].push(next);
        streets[next].push(corner);
      }
    }
    const reached = new Set([streets.findIndex((ends, corner) => ends.length === 4 && corner > streets.length / 2)]);
    for (const corner of reached) for (const next of streets[corner]) if (reached.size < corners) reached.add(next);
    const numbers = new Map([...reached].sort((a, b) => a - b).map((corner, number) => [corner, number]));
    for (const [corner, number] of numbers) {
      for (const next of streets[corner]) {
        const other = numbers.get(next) ?? -1;
        if (other > number) add(number, other, (200 + random.below(1801)) / 10);
      }
    }
  });
}

type AddEdge = (a: number, b: number, weight: number) => void;

async function edgeList(name: string, make: (add: AddEdge, folder: string) => Promise<void>): Promise<string> {
  const folder = await inputFolder(name, async (folder) => {
    const edges = new Map<string, number>();
    await make((a, b, weight) => a !== b && edges.set(`${Math.min(a, b)},${Math.max(a, b)}`, weight), folder);
    writeFileSync(join(folder, "graph.csv"), `source,target,weight\n${[...edges].join("\n")}\n`);
  });
  return join(folder, "graph.csv");
}
