/** A graph in a few figures, for the planner. */

import { readParquetRows, runsOfGroups } from "../../../../lib/formats/table/parquet.ts";
import { readHead } from "../../../../lib/formats/text/head.ts";
import { Records } from "../../../../lib/formats/text/records.ts";
import { AttributeRows, networkxEdges } from "../../../../lib/isomap/graph/attributes.ts";
import { reciprocity } from "../../../../lib/isomap/graph/direction.ts";
import { EdgeListReader, type ListedEdges } from "../../../../lib/isomap/graph/edge-list.ts";
import { probedRows, surveyStrip } from "../../../../lib/isomap/graph/matrix.ts";
import type { InputAccess, InputFile } from "../../../runtime/stage.ts";
import type { ApspOptions } from "../options.ts";
import { isDense, isList, openGraph, openSquareArray } from "./files.ts";
import { columnsOfList, directionOfList } from "./lists.ts";
import { RECIPROCITY } from "./orient.ts";
import type { EdgeList, GraphFile, GraphFormat } from "./state.ts";
import { rowsOfHead } from "./tables.ts";

export interface GraphDescription {
  /** A sparse `.npz` counts as Parquet, which is also read without a scan. */
  readonly format: "text" | "parquet" | "matrix" | "textMatrix";
  readonly files: number;
  readonly bytes: number;
  readonly vertices: number;
  readonly edges: number;
  readonly directed: boolean;
}

type Size = Pick<GraphDescription, "vertices" | "edges">;
type Shape = Size & Pick<GraphDescription, "directed">;

const SAMPLE_LINES = 200_000;
/** GraphML lists its nodes first, and a street network has about three edges for each. */
const ELEMENTS_PER_NODE = 4;

export async function describeInput(access: InputAccess<ApspOptions>): Promise<GraphDescription> {
  const files = await openGraph(access);
  const bytes = files.reduce((sum, { file }) => sum + file.size, 0);
  const shape = await shapeOf(access, files[0], bytes);
  const { directed, undirected } = access.options;
  return {
    format: kindOf(files[0].format),
    files: files.length,
    bytes,
    ...shape,
    directed: directed || (!undirected && shape.directed),
  };
}

function kindOf(format: GraphFormat): GraphDescription["format"] {
  if (isDense(format)) return format.kind === "array" ? "matrix" : "textMatrix";
  return format.kind === "sparse" || (isList(format) && format.table.groups) ? "parquet" : "text";
}

async function shapeOf(access: InputAccess<ApspOptions>, { file, format }: GraphFile, bytes: number): Promise<Shape> {
  if (isList(format)) return shapeOfList(access, file, format, bytes);
  if (format.kind === "graphMl") return shapeOfGraphMl(access, file);
  const { vertices } = format;
  if (format.kind === "squareTable") return { vertices, edges: vertices * (vertices - 1), directed: true };
  if (format.kind !== "array")
    return { vertices, edges: format.entries, directed: !("isSymmetric" in format && format.isSymmetric) };
  const rows = probedRows(vertices);
  const { weights, zeros, hasGaps } = await surveyStrip(await openSquareArray(access), { from: 0, to: rows });
  const arcs = weights + ((access.options.zeros ?? (hasGaps ? "edge" : "none")) === "edge" ? zeros : 0);
  return { vertices, edges: Math.round((arcs * vertices) / rows), directed: true };
}

async function shapeOfGraphMl(access: InputAccess<ApspOptions>, file: InputFile): Promise<Shape> {
  const head = await readHead(access.open(file), SAMPLE_LINES, access.options.encoding);
  const text = head.bytes.toString("latin1");
  const [nodes, edges] = [/<node\s/g, /<edge\s/g].map((tag) => text.match(tag)?.length ?? 0);
  const elements = Math.round((nodes + edges) * Math.max(1, file.size / text.length));
  const vertices = Math.max(1, nodes, edges > 0 ? 0 : Math.round(elements / ELEMENTS_PER_NODE));
  return { vertices, edges: Math.max(0, elements - vertices), directed: /edgedefault=.directed/.test(text) };
}

async function shapeOfList(
  access: InputAccess<ApspOptions>,
  file: InputFile,
  list: EdgeList,
  bytes: number,
): Promise<Shape> {
  const { table } = list;
  const columns = columnsOfList(list, access.options);
  // The decimal mark may still be open, and weights do not change a graph's size.
  const ends = { source: columns.source, target: columns.target, isBipartite: columns.isBipartite };
  const reader = new EdgeListReader(access.options);
  let share: number;
  if (table.layout) {
    const { dialect, start, encoding } = table.layout;
    const head = await readHead(access.open(file), SAMPLE_LINES, encoding);
    const lines = new Records(file.name, head.bytes, dialect, start);
    reader.add(
      list.kind === "networkx" ? new AttributeRows(table, networkxEdges(lines)) : rowsOfHead(table, head),
      ends,
    );
    share = head.isWhole ? 1 : Math.min(0.9, head.bytes.length / table.bytes);
  } else {
    const [run] = runsOfGroups(table, 0);
    reader.add(await readParquetRows(access.open(file), table, run, [ends.source, ends.target]), ends);
    share = run.rows / table.rows;
  }
  const sample = reader.finish();
  const direction = directionOfList(list, columns);
  const directed =
    direction === "open"
      ? reciprocity(sample.ids.length, [sample.edges]) >= RECIPROCITY.undirectedBelow
      : direction !== "undirected";
  return { ...scaleUp(sample, (share * file.size) / bytes), directed };
}

/** The ids that a sample holds only once tell how many it has missed (Chao, 1984). Plain numbers also bound them. */
function scaleUp({ edges, ids }: Required<ListedEdges>, share: number): Size {
  const mentions = new Uint32Array(ids.length);
  for (const ends of [edges.sources, edges.targets]) for (const end of ends) mentions[end]++;
  const [once, twice] = [1, 2].map((times) => mentions.filter((count) => count === times).length);
  const estimate = Math.min(ids.length / share, ids.length + once ** 2 / (2 * twice + 2));
  const highest = ids.reduce<number>((most, id) => (typeof id === "number" ? Math.max(most, id + 1) : Infinity), 0);
  const vertices = highest <= ids.length / share ? highest : estimate;
  return { vertices: Math.round(vertices), edges: Math.round(edges.sources.length / share) };
}
