/** A graph in a few figures, for the planner. */

import { openParquet } from "../../../../lib/formats/parquet/read.ts";
import { estimateTextBytes, readHead } from "../../../../lib/formats/text/head.ts";
import { Records } from "../../../../lib/formats/text/records.ts";
import { type NamedEdges, readTextList } from "../../../../lib/isomap/graph/edge-list.ts";
import { probedRows } from "../../../../lib/isomap/graph/matrix.ts";
import { readParquetList } from "../../../../lib/isomap/graph/parquet-list.ts";
import type { InputAccess } from "../../../runtime/stage.ts";
import type { ApspOptions } from "../../options.ts";
import { isDirected, openGraph } from "./files.ts";
import type { GraphFile } from "./state.ts";

export interface GraphDescription {
  readonly format: "text" | "parquet" | "matrix";
  readonly files: number;
  readonly bytes: number;
  readonly vertices: number;
  readonly edges: number;
  readonly directed: boolean;
}

type Size = Pick<GraphDescription, "vertices" | "edges">;

const SAMPLE_LINES = 200_000;

export async function describeInput(access: InputAccess<ApspOptions>): Promise<GraphDescription> {
  const files = await openGraph(access, () => {});
  const { kind } = files[0].format;
  const bytes = files.reduce((sum, { file }) => sum + file.size, 0);
  return {
    format: kind === "matrix" || kind === "parquet" ? kind : "text",
    files: files.length,
    bytes,
    ...(await sizeOf(access, files[0], bytes)),
    directed: isDirected(files, access.options),
  };
}

async function sizeOf(access: InputAccess<ApspOptions>, { file, format }: GraphFile, bytes: number): Promise<Size> {
  const { options } = access;
  if (format.kind === "matrix") {
    const { vertices, arcsAtLeast } = format;
    return { vertices, edges: Math.round((arcsAtLeast * vertices) / probedRows(vertices)) };
  }
  if (format.kind === "parquet") {
    const table = await openParquet(access.open(file));
    if (table.rows === 0) return { vertices: 1, edges: 0 };
    const group = format.groups.findIndex((rows) => rows > 0);
    const sample = await readParquetList(file.name, table, group, format.columns, options);
    return scaleUp(sample, (format.groups[group] / table.rows) * (file.size / bytes));
  }
  if (format.kind !== "text") return { vertices: format.vertices, edges: format.entries };
  const { dialect, start, line } = format.layout;
  const head = await readHead(access.open(file), SAMPLE_LINES);
  const sample = readTextList(new Records(file.name, head.bytes, dialect, start, line), format.columns, options);
  const share = head.isWhole ? 1 : Math.min(0.9, head.bytes.length / estimateTextBytes(file.size, head));
  return scaleUp(sample, (share * file.size) / bytes);
}

/** The ids that a sample holds only once tell how many it has missed (Chao, 1984). Plain numbers also bound them. */
function scaleUp({ edges, ids }: NamedEdges, share: number): Size {
  const mentions = new Uint32Array(ids.length);
  for (const ends of [edges.sources, edges.targets]) for (const end of ends) mentions[end]++;
  const [once, twice] = [1, 2].map((times) => mentions.filter((count) => count === times).length);
  const estimate = Math.min(ids.length / share, ids.length + once ** 2 / (2 * twice + 2));
  const highest = ids.reduce<number>((most, id) => (typeof id === "number" ? Math.max(most, id + 1) : Infinity), 0);
  const vertices = highest <= ids.length / share ? highest : estimate;
  return { vertices: Math.round(vertices), edges: Math.round(edges.sources.length / share) };
}
