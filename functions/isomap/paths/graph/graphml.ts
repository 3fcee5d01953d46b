/** Streams a GraphML file into parsed parts. */
import type { Table } from "../../../../lib/formats/table/table.ts";
import { quote } from "../../../../lib/formats/text/cells.ts";
import { streamText } from "../../../../lib/formats/text/stream.ts";
import { AttributeRows, columnsOf, END_COLUMNS, samplesOf } from "../../../../lib/isomap/graph/attributes.ts";
import { chooseEdgeColumns, cluesIn, type EdgeColumns } from "../../../../lib/isomap/graph/edge-columns.ts";
import { EdgeListReader } from "../../../../lib/isomap/graph/edge-list.ts";
import { GraphMlReader } from "../../../../lib/isomap/graph/graphml.ts";
import type { InputFile, Task } from "../../../runtime/stage.ts";
import { limitStream } from "../../../shared/text.ts";
import type { ApspOptions } from "../options.ts";
import { savePart } from "./parts.ts";
import type { Counted } from "./state.ts";

export interface StreamedGraph {
  readonly parts: readonly Counted[];
  readonly isUnweighted: boolean;
}

/** Nodes and edges, which are held with all their attributes. */
const PART_ELEMENTS = 2 ** 16;
const PIECE_BYTES = 2 ** 20;

export async function streamGraphMl(file: InputFile, task: Task<ApspOptions>): Promise<StreamedGraph> {
  const xml = new GraphMlReader(file.name);
  const parts: Counted[] = [];
  let chosen: { table: Table; columns: EdgeColumns } | undefined;
  const flush = async (): Promise<void> => {
    const { nodes, directed, undirected } = xml.take();
    const reader = new EdgeListReader(task.options);
    for (const node of nodes) reader.addVertex(node);
    if (!chosen && directed.length + undirected.length > 0) {
      chosen = chooseWeights(file, samplesOf([...directed, ...undirected], xml.names), task);
    }
    if (chosen) {
      reader.add(new AttributeRows(chosen.table, directed.values()), chosen.columns);
      reader.add(new AttributeRows(chosen.table, undirected.values()), chosen.columns, true);
    }
    parts.push(await savePart(task.scratch, parts.length, reader.finish()));
  };
  const { chunks } = await streamText(task.open(file), task.options.encoding ?? "utf-8");
  for await (const chunk of limitStream(file, chunks, task)) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      xml.write(chunk.subarray(at, at + PIECE_BYTES));
      if (xml.count >= PART_ELEMENTS) await flush();
    }
  }
  xml.end();
  await flush();
  return { parts, isUnweighted: chosen?.columns.weight === undefined };
}

/** The graph and its edges say which way they run, whatever their attributes do. */
function chooseWeights(
  file: InputFile,
  samples: ReadonlyMap<string, readonly string[]>,
  task: Task<ApspOptions>,
): { table: Table; columns: EdgeColumns } {
  const table: Table = {
    name: file.name,
    format: "text",
    isNamed: true,
    columns: columnsOf(samples),
    rows: 0,
    bytes: file.size,
    assumed: [],
  };
  const { weight } = chooseEdgeColumns(table, cluesIn(samples), task.options, END_COLUMNS);
  const weights = weight === undefined ? "Each edge counts 1" : `The weights are ${quote(table.columns[weight].name)}`;
  if (!task.options.unweighted && !task.options.weightColumn) task.assume(`${weights}. --weight-column changes that.`);
  return { table, columns: { ...END_COLUMNS, weight } };
}
