/** A graph in a few figures, for the planner. */

import { rowsOfRecords } from "../../../../lib/formats/table/open.ts";
import { readParquetRows, runsOfGroups } from "../../../../lib/formats/table/parquet.ts";
import { readHead } from "../../../../lib/formats/text/head.ts";
import { Records } from "../../../../lib/formats/text/records.ts";
import { chooseEdgeColumns, EdgeListReader, type NamedEdges } from "../../../../lib/isomap/graph/edge-list.ts";
import { probedRows } from "../../../../lib/isomap/graph/matrix.ts";
import type { InputAccess } from "../../../runtime/stage.ts";
import type { ApspOptions } from "../options.ts";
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
  const [{ format }] = files;
  const bytes = files.reduce((sum, { file }) => sum + file.size, 0);
  return {
    format: format.kind === "matrix" ? "matrix" : format.kind === "list" && format.table.groups ? "parquet" : "text",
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
  if (format.kind !== "list") return { vertices: format.vertices, edges: format.entries };
  const { table } = format;
  const columns = chooseEdgeColumns(table, options, () => {});
  const reader = new EdgeListReader(options);
  let share: number;
  if (table.layout) {
    const { dialect, start, line, encoding } = table.layout;
    const head = await readHead(access.open(file), SAMPLE_LINES, encoding);
    // The decimal mark may still be open, and weights do not change a graph's size.
    reader.add(rowsOfRecords(table, new Records(file.name, head.bytes, dialect, start, line)), {
      ...columns,
      weight: undefined,
    });
    share = head.isWhole ? 1 : Math.min(0.9, head.bytes.length / table.bytes);
  } else {
    const [run] = runsOfGroups(table, 0);
    const { source, target, weight = [] } = columns;
    reader.add(await readParquetRows(access.open(file), table, run, [source, target, weight].flat()), columns);
    share = run.rows / table.rows;
  }
  return scaleUp(reader.finish(), (share * file.size) / bytes);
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
