/** Opens a table of a graph, and tells what it is: an edge list, NetworkX's list or a square matrix. */
import type { FormatName } from "../../../../lib/formats/detect.ts";
import { rowsOfRecords } from "../../../../lib/formats/table/open.ts";
import { isNumeric, type Rows, type Table, type TableHints } from "../../../../lib/formats/table/table.ts";
import { SAMPLE_ROWS } from "../../../../lib/formats/text/columns.ts";
import { estimateRows, type Head, layoutOf, readHead } from "../../../../lib/formats/text/head.ts";
import { Records } from "../../../../lib/formats/text/records.ts";
import { sniffTable, type TextTable } from "../../../../lib/formats/text/table.ts";
import { type AttributedEdge, columnsOf, networkxEdge, samplesOf } from "../../../../lib/isomap/graph/attributes.ts";
import { declarationIn } from "../../../../lib/isomap/graph/direction.ts";
import {
  type ColumnFlags,
  chooseEnds,
  cluesIn,
  columnsToSample,
  edgeHints,
} from "../../../../lib/isomap/graph/edge-columns.ts";
import { FEWEST_BARE_ROWS, findSquare, isSameName } from "../../../../lib/isomap/graph/square-table.ts";
import type { InputAccess, InputFile } from "../../../runtime/stage.ts";
import { openInputTable } from "../../../shared/read-tables.ts";
import { tableHints } from "../../../shared/text-options.ts";
import type { ApspOptions } from "../options.ts";
import type { EdgeList, SquareTable } from "./state.ts";

type Access = InputAccess<ApspOptions>;
type Samples = Map<string, string[]>;

const COMMENT_BYTES = 2 ** 14;

export async function openGraphTable(
  file: InputFile,
  format: FormatName | undefined,
  access: Access,
): Promise<EdgeList | SquareTable> {
  const { options } = access;
  const mayBeSquare = (options.sourceColumn ?? options.targetColumn ?? options.weightColumn) === undefined;
  if (format === "parquet" || format === "jsonLines") {
    const table = await openInputTable(file, format, access);
    const sample = (fields: readonly number[]): Promise<Samples> => sampleTable(file, table, fields, access);
    const square = mayBeSquare && format === "parquet" ? await squareParquet(table, sample) : undefined;
    return square ?? { kind: "list", table, clues: cluesIn(await sample(columnsToSample(table))) };
  }
  const hints = { ...tableHints(options), comments: "#%" };
  const head = await readHead(access.open(file), undefined, hints.encoding);
  const networkx = openNetworkx(head);
  if (networkx) return networkx;
  const square = mayBeSquare ? findSquare(head, hints, options.zeros !== undefined) : undefined;
  if (square) {
    const table = sniffTable(head, { ...hints, header: square.hasHeader });
    return { kind: "squareTable", table, vertices: square.vertices, labels: square.hasLabels ? 0 : undefined };
  }
  const table = sniffPairs(head, hints, options);
  const declaration = declarationIn(head.bytes.toString("latin1", head.start, COMMENT_BYTES));
  return {
    kind: "list",
    table,
    declaration,
    clues: cluesIn(sampleRows(rowsOfHead(table, head), columnsToSample(table))),
  };
}

/** Text with two ends in each row. Above words alone, names such as `source` are no header if they are vertices too. */
export function sniffPairs(head: Head, hints: TableHints, flags: ColumnFlags): TextTable {
  const table = sniffTable(head, { ...hints, ...edgeHints(flags) });
  if (hints.header !== undefined || !table.isNamed) return table;
  if (table.columns.length < 2 || table.columns.some(isNumeric) || flags.sourceColumn !== undefined) return table;
  const ends = Object.values(chooseEnds(table, flags));
  const names = ends.map((field) => table.columns[field].name);
  const records = new Records(head.name, head.bytes, { ...table.layout.dialect, repeats: [] }, head.start);
  while (records.next()) {
    const cells = ends.map((field) => (field < records.count ? records.text(field) : ""));
    const isVertex = cells.some((cell) => names.includes(cell)) && String(cells) !== String(names);
    if (isVertex) return sniffTable(head, { ...hints, comments: "#%", header: false });
  }
  return table;
}

function openNetworkx(head: Head): EdgeList | undefined {
  const layout = layoutOf(head, { delimiter: "", comments: "#", signedWidth: 1 });
  const records = new Records(head.name, head.bytes, layout.dialect, layout.start);
  const edges: AttributedEdge[] = [];
  while (edges.length < SAMPLE_ROWS && records.next()) {
    const edge = networkxEdge(records);
    if (!edge) break;
    edges.push(edge);
  }
  if (edges.length === 0) return undefined;
  const samples = samplesOf(edges);
  const columns = columnsOf(samples);
  // Weights may begin below the sample.
  if (!head.isWhole || edges.length === SAMPLE_ROWS) {
    if (!columns.some(isNumeric)) columns.push({ name: "weight", kind: "empty" });
  }
  const table: Table = {
    name: head.name,
    format: "text",
    isNamed: true,
    columns,
    layout,
    assumed: [],
    ...estimateRows(head, layout),
  };
  return { kind: "networkx", table, clues: cluesIn(samples) };
}

/** pandas stores the names of the rows in the first column or the last, or not at all if they count from 0. */
async function squareParquet(
  table: Table,
  sample: (fields: readonly number[]) => Promise<Samples>,
): Promise<SquareTable | undefined> {
  const { columns, rows: vertices } = table;
  const square = { kind: "squareTable", table, vertices } as const;
  if (vertices >= FEWEST_BARE_ROWS && columns.length === vertices && columns.every(isNumeric)) {
    const cells = await sample([...columns.keys()].slice(0, SAMPLE_ROWS));
    return [...cells.values()].every((column, i) => Number(column[i] ?? 0) === 0) ? square : undefined;
  }
  for (const labels of vertices > 1 && columns.length === vertices + 1 ? [0, vertices] : []) {
    const [down] = (await sample([labels])).values();
    const across = columns.filter((_, field) => field !== labels);
    if (down.every((label, i) => isSameName(across[i].name, label))) return { ...square, labels };
  }
  return undefined;
}

async function sampleTable(file: InputFile, table: Table, fields: readonly number[], access: Access): Promise<Samples> {
  if (fields.length === 0 || table.rows === 0) return new Map();
  const source = access.open(file);
  if (table.layout)
    return sampleRows(rowsOfHead(table, await readHead(source, undefined, table.layout.encoding)), fields);
  const { readParquetRows, runsOfGroups } = await import("../../../../lib/formats/table/parquet.ts");
  return sampleRows(await readParquetRows(source, table, runsOfGroups(table, 0)[0], fields), fields);
}

export function rowsOfHead(table: Table, head: Head): Rows {
  const { dialect, start, line } = table.layout as TextTable["layout"];
  return rowsOfRecords(table, new Records(head.name, head.bytes, dialect, start, line));
}

/** The first cells of some columns that are not empty, by the columns' names. */
function sampleRows(rows: Rows, fields: readonly number[]): Samples {
  const cells = fields.map((): string[] => []);
  for (let row = 0; fields.length > 0 && row < SAMPLE_ROWS && rows.next(); row++) {
    for (const [i, field] of fields.entries()) {
      const cell = rows.text(field);
      if (cell !== null) cells[i].push(cell);
    }
  }
  return new Map(fields.map((field, i) => [rows.table.columns[field].name, cells[i]]));
}
