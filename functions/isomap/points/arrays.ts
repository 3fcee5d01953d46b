/** Opens the inputs that are no tables: arrays, sparse matrices, AnnData and 10x folders. */
import { InputError } from "../../../lib/errors.ts";
import { detect } from "../../../lib/formats/detect.ts";
import { describeMatrixMarket } from "../../../lib/formats/matrix-market.ts";
import { type ArrayInput, type OpenArray, openArray, openDataset } from "../../../lib/formats/open-dataset.ts";
import { openSparseNpz } from "../../../lib/formats/sparse.ts";
import { decodeText } from "../../../lib/formats/text/encoding.ts";
import { readHead } from "../../../lib/formats/text/head.ts";
import { isAnnData, openAnnData } from "../../../lib/isomap/points/anndata.ts";
import { densePoints, type PointArray, sparsePoints } from "../../../lib/isomap/points/array.ts";
import { formatCount } from "../../../lib/units.ts";
import type { InputAccess, InputFile } from "../../runtime/stage.ts";
import type { PointOptions } from "./options.ts";
import type { Reading } from "./state.ts";

export type Access = InputAccess<PointOptions> & { assume?(sentence: string): void };

export async function openPointArray(
  input: ArrayInput<InputFile>,
  access: Access,
  option: Reading["option"],
): Promise<PointArray> {
  const wish = option === "truth" ? undefined : access.options.array;
  const open = (file: InputFile) => access.open(file);
  const openDense = (name?: string): Promise<OpenArray> => openArray(input, open, { name, assume: access.assume });
  const sparse = await openSparseNpz(input, open);
  if (sparse) return sparsePoints(sparse);
  const format = input.store ? undefined : await detect(open(input.file));
  if (!input.store && format === "matrixMarket") return openMarket(input.file, access);
  const dataset = format === "hdf5" ? await openDataset(input, open) : undefined;
  if (!dataset || !isAnnData(dataset)) return densePoints(await openDense(wish));
  if (wish === undefined)
    access.assume?.("The points are the rows of X. --array chooses another matrix, such as obsm/X_pca.");
  return openAnnData(input.name, dataset, wish, openDense);
}

/** A row is a point. Beside 10x's barcodes, a column is. */
async function openMarket(file: InputFile, access: Access): Promise<PointArray> {
  const { name } = file;
  const matrix = describeMatrixMarket(await readHead(access.open(file)));
  const sideFile = (pattern: RegExp): InputFile | undefined => file.companions?.find((side) => pattern.test(side.name));
  const barcodes = sideFile(/barcodes\.tsv(\.gz)?$/);
  if (!barcodes) return { name, rows: matrix.rows, width: matrix.columns, market: { ...matrix, isTransposed: false } };
  const features = sideFile(/(features|genes)\.tsv(\.gz)?$/);
  const readNames = async (side: InputFile, count: number, what: string): Promise<string[]> => {
    const lines = decodeText(await access.open(side).read(0, side.size)).match(/[^\r\n]+/g) ?? [];
    if (lines.length === count) return lines.map((line) => line.split("\t")[0]);
    const counts = `has ${formatCount(lines.length)} lines, but ${name} has ${formatCount(count)} ${what}`;
    throw new InputError(side.name, `${counts}. Give it a line for each, and no header.`);
  };
  const ids = await readNames(barcodes, matrix.columns, "columns");
  return {
    name,
    rows: matrix.columns,
    width: matrix.rows,
    market: { ...matrix, isTransposed: true },
    annotations: [{ name: "barcode", read: async (from, to) => ({ kind: "text", texts: ids.slice(from, to) }) }],
    featureNames: features && (() => readNames(features, matrix.rows, "rows")),
  };
}
