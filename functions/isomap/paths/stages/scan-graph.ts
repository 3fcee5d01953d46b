/** Opens a graph's files, and cuts them into parts. Only text needs tasks for that, which count its lines. */
import { ranges } from "../../../../lib/arrays.ts";
import { checkEntries } from "../../../../lib/isomap/graph/numbered.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { joinScans, planScans, type ScanResult, scanText, type TextPart, type TextScan } from "../../../shared/text.ts";
import type { ApspOptions } from "../../options.ts";
import { isDirected, openGraph, partBytes, stripRows } from "../graph/files.ts";
import { needsEdges } from "../graph/route.ts";
import { type GraphFile, type GraphPart, keys, type Scanned } from "../graph/state.ts";

const scan: FanOut<ApspOptions, unknown, TextScan, ScanResult, Scanned> = {
  async plan(_state, task) {
    const files = await openGraph(task, task.warn);
    await task.scratch.save(keys.files, files);
    return files.flatMap(({ file, format }, i) =>
      "layout" in format ? planScans(String(i), file, format.layout, partBytes(file.size, task.options)) : [],
    );
  },

  each: (item, _state, task) => scanText(item, task),

  async gather(results, _state, task) {
    const files = await task.scratch.load(keys.files);
    const texts = files.map((): TextPart[] => []);
    for (const text of joinScans(results)) texts[Number(text.id)].push(text);
    const parts = files
      .flatMap((file, i) => piecesOf(file, texts[i], task.options).map((piece) => ({ ...file, ...piece })))
      .map((part, index): GraphPart => ({ ...part, index }));
    await task.scratch.save(keys.parts, parts);
    return { directed: isDirected(files, task.options), partCount: parts.length };
  },
};
export default scan;

function piecesOf(
  { file, format }: GraphFile,
  texts: readonly TextPart[],
  options: ApspOptions,
): Pick<GraphPart, "text" | "group" | "strip">[] {
  if (format.kind === "parquet") return format.groups.flatMap((rows, group) => (rows > 0 ? { group } : []));
  if (format.kind === "matrix") {
    const { vertices } = format;
    return needsEdges({ vertices, arcs: format.arcsAtLeast }, options)
      ? ranges(vertices, stripRows(vertices, options)).map((strip) => ({ strip }))
      : [];
  }
  if (format.kind !== "text")
    checkEntries(
      file.name,
      format,
      texts.reduce((sum, { rows }) => sum + rows, 0),
    );
  return texts.map((text) => ({ text }));
}
