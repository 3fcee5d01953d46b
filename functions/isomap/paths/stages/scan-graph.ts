/** Opens a graph's files, and cuts them into parts. Only text needs tasks for that, which count its lines. */
import { ranges } from "../../../../lib/arrays.ts";
import { chooseEdgeColumns, describeEdgeColumns } from "../../../../lib/isomap/graph/edge-list.ts";
import { checkEntries } from "../../../../lib/isomap/graph/numbered.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { cutTables, planTables, scanTables, type TableFile } from "../../../shared/read-tables.ts";
import { packFiles } from "../../../shared/small-files.ts";
import { joinScans, planScans, type ScanResult, type TextScan } from "../../../shared/text.ts";
import { isDirected, openGraph, partBytes, stripRows } from "../graph/files.ts";
import { needsEdges } from "../graph/route.ts";
import { type GraphFile, type GraphPart, keys, type Scanned } from "../graph/state.ts";
import type { ApspOptions } from "../options.ts";

const scan: FanOut<ApspOptions, unknown, TextScan[], ScanResult[], Scanned> = {
  async plan(_state, task) {
    const { options } = task;
    const files = await openGraph(task, task.warn);
    await task.scratch.save(keys.files, files);
    const [{ file, format }] = files;
    if (!("layout" in format)) return planTables(listsAmong(files), ({ bytes }) => partBytes(bytes, options));
    return planScans("0", file, format.layout, partBytes(file.size, options)).map((one) => [one]);
  },

  each: (scans, _state, task) => scanTables(scans, task),

  async gather(results, _state, task) {
    const files = await task.scratch.load(keys.files);
    const parts = await partsOf(files, results.flat(), task);
    await task.scratch.save(keys.parts, parts);
    return {
      directed: isDirected(files, task.options),
      isUnweighted: parts.length > 0 && parts.every(lacksWeights),
      partCount: parts.length,
    };
  },
};
export default scan;

function lacksWeights(part: GraphPart): boolean {
  if ("pieces" in part) return part.pieces.every(({ columns }) => columns.weight === undefined);
  return "text" in part && !part.format.hasWeights;
}

function listsAmong(files: readonly GraphFile[]): TableFile[] {
  return files.flatMap(({ file, format }, i) =>
    format.kind === "list" ? { id: String(i), file, table: format.table } : [],
  );
}

async function partsOf(
  files: readonly GraphFile[],
  results: readonly ScanResult[],
  task: Task<ApspOptions>,
): Promise<GraphPart[]> {
  const { options } = task;
  const [{ file, format }] = files;
  if (format.kind === "list") return listParts(listsAmong(files), results, task);
  if (format.kind === "matrix") {
    const { vertices } = format;
    if (!needsEdges({ vertices, arcs: format.arcsAtLeast }, options)) return [];
    return ranges(vertices, stripRows(vertices, options)).map((strip) => ({ strip, format }));
  }
  const texts = joinScans(results);
  checkEntries(
    file.name,
    format,
    texts.reduce((sum, { rows }) => sum + rows, 0),
  );
  return texts.map((text) => ({ text, format }));
}

async function listParts(
  files: readonly TableFile[],
  results: readonly ScanResult[],
  task: Task<ApspOptions>,
): Promise<GraphPart[]> {
  const cut = (await cutTables(files, results, task)).filter(({ parts }) => parts.length > 0);
  const lists = cut.map((list) => ({ ...list, columns: chooseEdgeColumns(list.table, task.options, task.warn) }));
  for (const { table, columns } of lists) task.assume(describeEdgeColumns(table, columns));
  const unweighted = lists.filter(({ columns }) => columns.weight === undefined);
  if (unweighted.length > 0 && unweighted.length < lists.length) {
    task.warn(`${unweighted[0].file.name} has no weights, unlike other files, so each of its edges counts 1.`);
  }
  const pieces = lists.flatMap(({ table, columns, parts }) => parts.map((part) => ({ table, columns, part })));
  const packed = packFiles(pieces, ({ table, part }) => (part.rows < table.rows ? undefined : part.bytes));
  return packed.map((some) => ({ pieces: some }));
}
