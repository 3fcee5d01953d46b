/** An ensemble's members are its files, a Zarr store or .npz archive counting as one. */

import { InputError } from "../../../lib/errors.ts";
import { arrange, defaultRunDimension } from "../../../lib/fit/read/choose.ts";
import type { OpenArray } from "../../../lib/fit/read/extract.ts";
import type { Variable } from "../../../lib/formats/dataset.ts";
import { type FormatName, formatAmong, formatByName } from "../../../lib/formats/detect.ts";
import { type DType, sizeOfDType } from "../../../lib/formats/dtype.ts";
import {
  groupStores,
  HEAD_BYTES,
  isArrayFormat,
  openDataset,
  requirePlausibleSize,
  zeroFillGuess,
} from "../../../lib/formats/open-dataset.ts";
import { guessesZeroFill, packingOf } from "../../../lib/formats/packing.ts";
import { chooseVariable } from "../../../lib/formats/variables.ts";
import { type Source, withHead } from "../../../lib/source.ts";
import type { InputFile } from "../../runtime/stage.ts";
import type { Access, Contents, Member } from "./formats/contents.ts";
import { inputs } from "./inputs.ts";

export interface OpenMember extends OpenArray {
  readonly name: string;
  readonly contents: Contents;
  readonly variable: Variable;
  /** The grid's dimensions. There may be none. */
  readonly grid: readonly string[];
}

/** What the first member settles for the others. */
export interface Lead {
  readonly variable?: string;
  readonly grid: readonly string[];
}

export function findMembers(files: readonly InputFile[]): Member[] {
  return groupStores(files).map((input, index) => ({ ...input, index }));
}

/** Undefined for an array. One whose name says so is not opened, since there may be thousands. */
export async function tableFormatOf(member: Member, access: Access, source?: Source): Promise<FormatName | undefined> {
  if (member.store || access.options.shape || isArrayFormat(formatByName(member.name))) return undefined;
  const file = source ?? access.open(member.file);
  const format = await formatAmong(file, inputs.formats);
  // Tables of text are often named `.dat`.
  if (format === "raw" && (!/\.dat(\.gz)?$/i.test(file.name) || (await file.read(0, HEAD_BYTES)).includes(0))) {
    throw new InputError(file.name, "has no header. If it holds raw values, give --shape and --dtype.");
  }
  return isArrayFormat(format) ? undefined : (format ?? "text");
}

async function openContents(member: Member, access: Access): Promise<Contents> {
  const { shape, dtype, byteOrder, nodata } = access.options;
  const raw = shape && { shape, dtype, littleEndian: byteOrder === "little" };
  if (member.store || raw) return openDataset(member, (file) => access.open(file), { raw, nodata });
  const file = access.open(member.file);
  const source = withHead(file, await file.read(0, HEAD_BYTES));
  const format = await tableFormatOf(member, access, source);
  if (!format) return openDataset(member, () => source, { nodata });
  return (await import("./formats/table.ts")).tableContents(member.file, format, member.index, access);
}

/** Reads the member's header. `isAlone` says whether it is the whole input. */
export async function openMember(member: Member, access: Access, isAlone: boolean, lead?: Lead): Promise<OpenMember> {
  const { name } = member;
  const { options } = access;
  const assume = (sentence: string): void => access.assume?.(sentence);
  const contents = await openContents(member, access);
  const wanted = contents.array && !isAlone ? undefined : (options.variable ?? lead?.variable);
  const variable = chooseVariable(name, contents, { name: wanted, flag: "--variable", assume });
  const pooled = options.runDim ?? defaultPooled(name, contents, variable, isAlone);
  if (!options.runDim && !lead) assume(`${describeRuns(pooled, isAlone)}. --run-dim names the dimensions to pool.`);
  if (guessesZeroFill(variable) && options.nodata !== "none")
    assume(`${zeroFillGuess(variable)}. --nodata none keeps it.`);
  const axes = arrange(name, variable, { pooled, select: options.select ?? [], grid: lead?.grid });
  const valueBytes = sizeOfDType(variable.dtype as DType);
  requirePlausibleSize(member, variable, axes.lengths, ", or read the written part with --select");
  const storage = await variable.open();
  return {
    ...{ name, contents, variable, storage },
    grid: axes.gridAxes.map((axis) => variable.dimensions[axis]),
    packing: packingOf(name, variable, options.nodata),
    layout: {
      ...axes,
      shape: variable.shape,
      valueBytes,
      ...(storage.chunkShape ? { chunkShape: storage.chunkShape } : { fortranOrder: storage.fortranOrder }),
    },
  };
}

function defaultPooled(file: string, contents: Contents, variable: Variable, isAlone: boolean): string[] {
  if (contents.format === "geoTiff") return ["band"];
  return isAlone ? [contents.runDimension ?? defaultRunDimension(file, variable)] : [];
}

function describeRuns([dimension]: readonly string[], isAlone: boolean): string {
  if (isAlone) return `A point's samples lie along ${dimension}`;
  return dimension ? `Each ${dimension} of each file is one run` : "Each file is one run";
}

export function leadOf({ contents, variable, grid }: OpenMember): Lead {
  return { variable: contents.array ? undefined : variable.name, grid };
}
