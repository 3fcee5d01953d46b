/** A graph in a few figures, for the planner. */

import { counting } from "../../../../lib/arrays.ts";
import { readParquetRows, runsOfGroups } from "../../../../lib/formats/table/parquet.ts";
import { readHead } from "../../../../lib/formats/text/head.ts";
import { Records } from "../../../../lib/formats/text/records.ts";
import { AttributeRows, networkxEdges } from "../../../../lib/isomap/graph/attributes.ts";
import { buildGraph } from "../../../../lib/isomap/graph/build.ts";
import { reciprocity } from "../../../../lib/isomap/graph/direction.ts";
import { EdgeListReader, fieldsOf, type ListedEdges } from "../../../../lib/isomap/graph/edge-list.ts";
import { probedRows, surveyStrip } from "../../../../lib/isomap/graph/matrix.ts";
import { meanReach } from "../../../../lib/isomap/paths/searcher.ts";
import type { InputAccess, InputFile } from "../../../runtime/stage.ts";
import type { ApspOptions } from "../options.ts";
import { countListed } from "./ends.ts";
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
  /** Rows of `--sources-from` or `--pairs-from`, and of `--targets-from`. */
  readonly sources?: number;
  readonly targets?: number;
  /** The vertices within `--max-distance` of a source. */
  readonly reach?: number;
}

type Size = Pick<GraphDescription, "vertices" | "edges">;
type Shape = Size & Pick<GraphDescription, "directed" | "reach">;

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
    sources: await countListed(access, access.options.pairsFrom ? "pairsFrom" : "sourcesFrom"),
    targets: await countListed(access, "targetsFrom"),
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
  const { maxDistance } = access.options;
  // Only a limit makes the weights matter, and they cannot be read while the decimal mark is open.
  const isWeighed =
    maxDistance !== undefined &&
    !columns.costs &&
    !(table.layout?.questions?.markBesides && table.columns.some(({ kind }) => kind === "real"));
  const ends = { ...columns, weight: isWeighed ? columns.weight : undefined, way: undefined, costs: undefined };
  const reader = new EdgeListReader(access.options);
  let share: number;
  if (table.layout) {
    const { dialect, start, encoding } = table.layout;
    const head = await readHead(access.open(file), SAMPLE_LINES, encoding);
    const lines = new Records(file.name, head.bytes, dialect, start);
    reader.add(
      list.kind === "networkx"
        ? new AttributeRows(
            table,
            networkxEdges(lines, ends.weight === undefined ? undefined : table.columns[ends.weight].name),
          )
        : rowsOfHead(table, head),
      ends,
    );
    share = head.isWhole ? 1 : Math.min(0.9, head.bytes.length / table.bytes);
  } else {
    const [run] = runsOfGroups(table, 0);
    reader.add(await readParquetRows(access.open(file), table, run, fieldsOf(ends)), ends);
    share = run.rows / table.rows;
  }
  const sample = reader.finish();
  const direction = directionOfList(list, columns);
  const directed =
    direction === "open"
      ? reciprocity(sample.ids.length, [sample.edges]) >= RECIPROCITY.undirectedBelow
      : direction !== "undirected";
  const count = sample.ids.length;
  const reach = isWeighed ? meanReach(buildGraph(count, sample.edges, false), counting(count), maxDistance) : undefined;
  return { ...scaleUp(sample, (share * file.size) / bytes), directed, reach };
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
