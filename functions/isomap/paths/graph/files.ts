/** Opens a graph's files, and sizes their parts. */
import { FILES_AT_ONCE } from "../../../../lib/batches.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { formatAmong } from "../../../../lib/formats/detect.ts";
import { describeMatrixMarket } from "../../../../lib/formats/matrix-market.ts";
import { type ArrayInput, groupStores, isArrayFormat, openArray } from "../../../../lib/formats/open-dataset.ts";
import { openSparseNpz, type SparseMatrix } from "../../../../lib/formats/sparse.ts";
import { readHead } from "../../../../lib/formats/text/head.ts";
import { type Square, squareOf } from "../../../../lib/isomap/graph/matrix.ts";
import { describeDimacs, verticesOf } from "../../../../lib/isomap/graph/numbered.ts";
import { flagOf } from "../../../runtime/options.ts";
import type { InputAccess, InputFile } from "../../../runtime/stage.ts";
import { type ApspOptions, graphInputs } from "../options.ts";
import type { EdgeList, GraphFile, GraphFormat } from "./state.ts";
import { openGraphTable } from "./tables.ts";

type Access = InputAccess<ApspOptions> & { assume?(sentence: string): void };

export const PART_BYTES = { most: 2 ** 24, perEdge: 16 };
const MOST_SMALL_PARTS = 32;
const STRIP_ENTRIES = 2 ** 23;

export const isList = (format: GraphFormat): format is EdgeList => format.kind === "list" || format.kind === "networkx";

export function isDense(format: GraphFormat): boolean {
  return format.kind === "array" || format.kind === "squareTable" || (format.kind === "market" && format.isDense);
}

/** Reads the headers. Edge lists without rows are left out. */
export async function openGraph(access: Access): Promise<GraphFile[]> {
  const inputs = groupStores(await access.inputs());
  const all = await mapConcurrently(inputs, FILES_AT_ONCE, async (input) => {
    const file = input.store ? { ...[...input.store.values()][0], name: input.name } : input.file;
    return { file, format: await formatOf(input, access) };
  });
  const files = all.filter(({ format }) => !isList(format) || format.table.rows > 0);
  if (files.length === 0) throw noEdges(inputs[0].name);
  const whole = files.find(({ format }) => !isList(format));
  if (whole && inputs.length > 1) {
    throw new InputError(
      whole.file.name,
      "is a whole graph, and only edge lists can be joined with other files. Give it alone.",
    );
  }
  refuseIdleFlags(files[0], access.options);
  return files;
}

async function formatOf(input: ArrayInput<InputFile>, access: Access): Promise<GraphFormat> {
  const sparse = await openSparse(access, input);
  if (sparse) return { kind: "sparse", vertices: verticesOf(sparse.name, sparse.shape), entries: sparse.entries };
  const format = input.store ? undefined : await formatAmong(access.open(input.file), graphInputs.formats);
  if (input.store || isArrayFormat(format))
    return { kind: "array", vertices: (await openSquareArray(access, input)).vertices };
  if (format === "graphMl") return { kind: "graphMl" };
  if (format === "dimacs") return { kind: "dimacs", ...describeDimacs(await readHead(access.open(input.file))) };
  if (format !== "matrixMarket") return openGraphTable(input.file, format, access);
  const matrix = describeMatrixMarket(await readHead(access.open(input.file)));
  return { kind: "market", ...matrix, vertices: verticesOf(input.name, [matrix.rows, matrix.columns]) };
}

function refuseIdleFlags({ file, format }: GraphFile, options: ApspOptions): void {
  const applies = {
    sourceColumn: format.kind === "list",
    targetColumn: format.kind === "list",
    weightColumn: isList(format) || format.kind === "graphMl",
    zeros: isDense(format),
  };
  for (const name of Object.keys(applies) as (keyof typeof applies)[]) {
    if (options[name] === undefined || applies[name]) continue;
    const lack = name === "zeros" ? "is no dense matrix, and each 0 in it is an edge" : "has no such column to choose";
    throw new InputError(flagOf(name), `has no effect: ${file.name} ${lack}. Leave it out.`);
  }
}

/** A matrix is the only input, so `input` may be left out. */
export async function openSquareArray(access: Access, input?: ArrayInput<InputFile>): Promise<Square> {
  const wish = { name: access.options.array, rank: 2, assume: access.assume };
  return squareOf(await openArray(input ?? groupStores(await access.inputs())[0], (file) => access.open(file), wish));
}

export async function openSparse(access: Access, input?: ArrayInput<InputFile>): Promise<SparseMatrix | undefined> {
  return openSparseNpz(input ?? groupStores(await access.inputs())[0], (file) => access.open(file));
}

export function noEdges(name: string): InputError {
  return new InputError(name, "holds no edges. Each row needs a source and a target.");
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
