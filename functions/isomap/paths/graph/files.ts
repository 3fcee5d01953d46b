import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import type { Warn } from "../../../../lib/isomap/graph/edge-list.ts";
import { describeGraph, isDirectedByDefault } from "../../../../lib/isomap/graph/formats.ts";
import type { InputAccess } from "../../../runtime/stage.ts";
import { tableHints } from "../../../shared/text-options.ts";
import type { ApspOptions } from "../../options.ts";
import type { GraphFile } from "./state.ts";

const READS_AT_ONCE = 16;
const PART_BYTES = { most: 2 ** 24, perEdge: 16 };
const MOST_SMALL_PARTS = 32;
const STRIP_ENTRIES = 2 ** 23;

/** Reads the headers. Edge lists without rows are left out. */
export async function openGraph(access: InputAccess<ApspOptions>, warn: Warn): Promise<GraphFile[]> {
  const { options } = access;
  const inputs = await access.inputs();
  const formats = await mapConcurrently(inputs, READS_AT_ONCE, (file) =>
    describeGraph(access.open(file), tableHints(options), options, warn),
  );
  const files = formats.flatMap((format, i) => (format ? { file: inputs[i], format } : []));
  if (files.length === 0) throw noEdges(inputs[0].name);
  const whole = files.find(({ format }) => "vertices" in format);
  if (whole && inputs.length > 1) {
    throw new InputError(
      whole.file.name,
      "is a whole graph, and only edge lists can be joined with other files. Give it alone.",
    );
  }
  const weighted = files.map(({ format }) => "columns" in format && format.columns.weight !== undefined);
  if (weighted.includes(true) && weighted.includes(false)) {
    warn(
      `${files[weighted.indexOf(false)].file.name} has no weights, unlike other files, so each of its edges counts 1.`,
    );
  }
  if (options.directed && whole?.format.kind === "matrix-market" && !whole.format.directed) {
    warn(
      `${whole.file.name} is symmetric and lists each edge once. With --directed it leads only from its row to its column.`,
    );
  }
  return files;
}

export function noEdges(name: string): InputError {
  return new InputError(name, "holds no edges. Each row needs a source and a target.");
}

export function isDirected([{ format }]: readonly GraphFile[], { directed, undirected }: ApspOptions): boolean {
  return directed || (!undirected && isDirectedByDefault(format));
}

/** A part holds about as many edges as a block may, but small blocks do not make a flood of parts. */
export function partBytes(fileBytes: number, { partitionSize = Infinity }: ApspOptions): number {
  return Math.ceil(
    Math.min(PART_BYTES.most, Math.max(PART_BYTES.perEdge * partitionSize ** 2, fileBytes / MOST_SMALL_PARTS)),
  );
}

export function stripRows(vertices: number, { partitionSize = Infinity }: ApspOptions): number {
  return Math.ceil(Math.min(STRIP_ENTRIES / vertices, Math.max(partitionSize, vertices / MOST_SMALL_PARTS)));
}
