/** Opens a graph's files, and cuts them into parts. Only text needs tasks for that, which count its lines. */
import { ranges } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { checkEntries } from "../../../../lib/formats/matrix-market.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { cutTables, planTables, scanTables, type TableFile } from "../../../shared/read-tables.ts";
import { joinScans, planScans, type ScanResult, type TextScan } from "../../../shared/text.ts";
import { isDense, isList, openGraph, PART_BYTES, partBytes, stripRows } from "../graph/files.ts";
import type { StreamedGraph } from "../graph/graphml.ts";
import { cutLists } from "../graph/lists.ts";
import { type GraphFile, type GraphPart, keys, type MatrixPiece, type Scanned } from "../graph/state.ts";
import type { ApspOptions } from "../options.ts";

/** A dense matrix has `pieces` to unpack, and gets its parts once it is surveyed. */
interface Cut extends Pick<Scanned, "direction"> {
  readonly parts?: GraphPart[];
  readonly pieces?: MatrixPiece[];
  readonly isUnweighted?: boolean;
}

type Found = ScanResult[] | StreamedGraph;

const scan: FanOut<ApspOptions, unknown, TextScan[] | "graphMl", Found, Scanned> = {
  async plan(_state, task) {
    const { options } = task;
    const files = await openGraph(task);
    await task.scratch.save(keys.files, files);
    const [{ file, format }] = files;
    if (format.kind === "graphMl") return ["graphMl"];
    if (!("layout" in format)) return planTables(tablesAmong(files), ({ bytes }) => partBytes(bytes, options));
    return planScans("0", file, format.layout, partBytes(file.size, options)).map((one) => [one]);
  },

  async each(item, _state, task) {
    if (item !== "graphMl") return scanTables(item, task);
    const [{ file }] = await task.scratch.load(keys.files);
    return (await import("../graph/graphml.ts")).streamGraphMl(file, task);
  },

  async gather(results, _state, task) {
    const files = await task.scratch.load(keys.files);
    const [{ format }] = files;
    const { direction, parts = [], pieces = [], isUnweighted = false } = await cut(files, results, task);
    const isMatrix = isDense(format);
    await (isMatrix ? task.scratch.save(keys.matrixPieces, pieces) : task.scratch.save(keys.parts, parts));
    const isListed = !("vertices" in format);
    return { direction, isUnweighted, partCount: parts.length, isListed, isMatrix, zerosAreEdges: true, matrixArcs: 0 };
  },
};
export default scan;

function tablesAmong(files: readonly GraphFile[]): TableFile[] {
  return files.flatMap(({ file, format }, i) =>
    "table" in format ? { id: String(i), file, table: format.table } : [],
  );
}

async function cut(files: readonly GraphFile[], found: readonly Found[], task: Task<ApspOptions>): Promise<Cut> {
  const { options } = task;
  const [{ file, format }] = files;
  const results = found.flatMap((result) => (Array.isArray(result) ? result : []));
  if (isList(format)) return cutLists(files, await cutTables(tablesAmong(files), results, task), task);
  switch (format.kind) {
    case "array":
      return { direction: "directed" };
    case "graphMl": {
      const { parts, isUnweighted } = found[0] as StreamedGraph;
      return { direction: "byEdge", isUnweighted, parts: parts.map((parsed) => ({ parsed })) };
    }
    case "sparse": {
      const size = Math.ceil(partBytes(PART_BYTES.perEdge * format.entries, options) / PART_BYTES.perEdge);
      return { direction: "directed", parts: ranges(format.entries, size).map((entries) => ({ entries })) };
    }
    case "squareTable": {
      const { vertices, labels } = format;
      const [{ table, parts }] = await cutTables(tablesAmong(files), results, task, () => stripRows(vertices, options));
      const columns = table.columns.length - (labels === undefined ? 0 : 1);
      if (table.rows !== vertices || columns !== vertices) {
        const size = `${formatCount(table.rows)} rows and ${formatCount(columns)} columns`;
        throw new InputError(file.name, `starts as a square matrix, but has ${size}. It may be cut short.`);
      }
      task.assume("The table is a matrix of weights. --source-column and --target-column make it an edge list.");
      const pieces = parts.map((part) => ({
        part,
        format: { ...format, table },
        first: part.firstRow * vertices,
        count: part.rows * vertices,
      }));
      return { direction: "directed", pieces };
    }
  }
  const texts = joinScans(results);
  checkEntries(
    file.name,
    format,
    texts.reduce((sum, { rows }) => sum + rows, 0),
  );
  const parts = texts.map((text) => ({ text, format }));
  if (format.kind === "dimacs") return { direction: "directed", parts };
  const direction = format.isSymmetric ? "undirected" : "directed";
  if (!format.isDense) return { direction, parts, isUnweighted: !format.hasValues };
  return { direction, pieces: texts.map((text) => ({ text, format, first: text.firstRow, count: text.rows })) };
}
