import { FILES_AT_ONCE } from "../../../../lib/batches.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { formatAmong } from "../../../../lib/formats/detect.ts";
import { type ArrayInput, groupStores, isArrayFormat, openArray } from "../../../../lib/formats/open-dataset.ts";
import { readHead } from "../../../../lib/formats/text/head.ts";
import { EDGE_HINTS, type Warn } from "../../../../lib/isomap/graph/edge-list.ts";
import { describeMatrix, type Square, squareOf } from "../../../../lib/isomap/graph/matrix.ts";
import { describeDimacs, describeMatrixMarket } from "../../../../lib/isomap/graph/numbered.ts";
import type { InputAccess, InputFile } from "../../../runtime/stage.ts";
import { openInputTable } from "../../../shared/read-tables.ts";
import { type ApspOptions, graphInputs } from "../options.ts";
import type { GraphFile } from "./state.ts";

type Access = InputAccess<ApspOptions> & { assume?(sentence: string): void };

const PART_BYTES = { most: 2 ** 24, perEdge: 16 };
const MOST_SMALL_PARTS = 32;
const STRIP_ENTRIES = 2 ** 23;

/** Reads the headers. Edge lists without rows are left out. */
export async function openGraph(access: Access, warn: Warn): Promise<GraphFile[]> {
  const { options } = access;
  const inputs = groupStores(await access.inputs());
  const all = await mapConcurrently(inputs, FILES_AT_ONCE, (input) => openGraphFile(input, access, warn));
  const files = all.filter(({ format }) => format.kind !== "list" || format.table.rows > 0);
  if (files.length === 0) throw noEdges(inputs[0].name);
  const whole = files.find(({ format }) => "vertices" in format);
  if (whole && inputs.length > 1) {
    throw new InputError(
      whole.file.name,
      "is a whole graph, and only edge lists can be joined with other files. Give it alone.",
    );
  }
  if (options.directed && whole?.format.kind === "matrix-market" && !whole.format.directed) {
    warn(
      `${whole.file.name} is symmetric and lists each edge once. With --directed it leads only from its row to its column.`,
    );
  }
  return files;
}

async function openGraphFile(input: ArrayInput<InputFile>, access: Access, warn: Warn): Promise<GraphFile> {
  const file = input.store ? { ...[...input.store.values()][0], name: input.name } : input.file;
  const source = access.open(file);
  const format = input.store ? undefined : await formatAmong(source, graphInputs.formats);
  if (input.store || isArrayFormat(format)) {
    return { file, format: await describeMatrix(await openSquare(access, input), access.options, warn) };
  }
  if (format === "matrixMarket") return { file, format: describeMatrixMarket(await readHead(source)) };
  if (format === "dimacs") return { file, format: describeDimacs(await readHead(source)) };
  return { file, format: { kind: "list", table: await openInputTable(file, format, access, EDGE_HINTS) } };
}

/** A matrix is the only input, so `input` may be left out. */
export async function openSquare(access: Access, input?: ArrayInput<InputFile>): Promise<Square> {
  const wish = { name: access.options.array, rank: 2, assume: access.assume };
  return squareOf(await openArray(input ?? groupStores(await access.inputs())[0], (file) => access.open(file), wish));
}

export function noEdges(name: string): InputError {
  return new InputError(name, "holds no edges. Each row needs a source and a target.");
}

export function isDirected([{ format }]: readonly GraphFile[], { directed, undirected }: ApspOptions): boolean {
  const byDefault = "directed" in format ? format.directed : format.kind === "matrix";
  return directed || (!undirected && byDefault);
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
