/** An ensemble's members are its files, a Zarr store or .npz archive counting as one. */

import { InputError } from "../../../lib/errors.ts";
import { arrange } from "../../../lib/fit/read/choose.ts";
import { readCoordinate } from "../../../lib/fit/read/coordinates.ts";
import type { OpenArray } from "../../../lib/fit/read/extract.ts";
import { type TimeAxis, timeAxisOf, tryTimes } from "../../../lib/fit/time/axis.ts";
import { countAlike, monthOf } from "../../../lib/fit/time/calendar.ts";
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
import { describePooling, poolingOf, type Role } from "./pooling.ts";

interface Found {
  readonly name: string;
  readonly contents: Contents;
  readonly variable: Variable;
  readonly time?: TimeAxis;
}

export interface OpenMember extends OpenArray, Found {
  readonly role: Role;
  readonly isTimed: boolean;
  /** The grid's dimensions. There may be none. */
  readonly grid: readonly string[];
}

/** What the first member settles for the others. */
export interface Lead {
  readonly role: Role;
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
  if (!access.scratch)
    throw new InputError(member.name, "is a table among arrays, which cannot be forecast. Use --describe.");
  return (await import("./formats/table.ts")).tableContents(member.index, access.scratch);
}

async function findVariable(member: Member, access: Access, isAlone: boolean, lead?: Lead): Promise<Found> {
  const { name } = member;
  const contents = await openContents(member, access);
  const wanted = contents.array && !isAlone ? undefined : (access.options.variable ?? lead?.variable);
  const assume = (sentence: string): void => access.assume?.(sentence);
  const variable = chooseVariable(name, contents, { name: wanted, flag: "--variable", assume });
  return { name, contents, variable, time: timeAxisOf(contents, variable) };
}

/** The first two files tell: they are stretches of time if their times do not overlap. */
export async function roleOf(members: readonly Member[], access: Access): Promise<Role> {
  if (members.length === 1) return "whole";
  const first = await findVariable(members[0], access, false);
  if (!first.time?.coordinate) return "run";
  const second = await findVariable(members[1], access, false, {
    role: "run",
    variable: first.variable.name,
    grid: [],
  });
  if (!second.time?.coordinate) return "run";
  const dated = await Promise.all([first, second].map(({ name, time }) => tryTimes(name, time as TimeAxis)));
  const extents = await Promise.all(
    [first, second].map(async ({ name, time }, i) => {
      const values =
        dated[i]?.times ?? ((await readCoordinate(name, time?.coordinate as Variable, new Map())) as Float64Array);
      const ends = [
        values.reduce((a, b) => Math.min(a, b), Infinity),
        values.reduce((a, b) => Math.max(a, b), -Infinity),
      ];
      if (!dated[0] || !dated[1] || countAlike(dated[0].calendar, dated[1].calendar)) return ends;
      const { calendar } = dated[i] ?? dated[0];
      return ends.map((end) => monthOf(calendar, end));
    }),
  );
  return extents[0][1] < extents[1][0] || extents[1][1] < extents[0][0] ? "stretch" : "run";
}

/** Reads the member's header. The first is given its role, and the others the first's lead. */
export async function openMember(member: Member, access: Access, given: Role | Lead): Promise<OpenMember> {
  const { options } = access;
  const lead = typeof given === "string" ? undefined : given;
  const role = typeof given === "string" ? given : given.role;
  const assume = (sentence: string): void => access.assume?.(sentence);
  const found = await findVariable(member, access, role === "whole", lead);
  const { name, variable } = found;
  const pooling = poolingOf(found, role, options);
  const { pooled, isTimed } = pooling;
  if (!options.runDim && !lead) assume(`${describePooling(pooling, role)}. --run-dim names the dimensions to pool.`);
  if (guessesZeroFill(variable) && options.nodata !== "none")
    assume(`${zeroFillGuess(variable)}. --nodata none keeps it.`);
  const axes = arrange(name, variable, { pooled, select: options.select ?? [], grid: lead?.grid });
  const valueBytes = sizeOfDType(variable.dtype as DType);
  requirePlausibleSize(member, variable, axes.lengths, ", or read the written part with --select");
  const storage = await variable.open();
  return {
    ...found,
    role,
    isTimed,
    storage,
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

export function leadOf({ role, contents, variable, grid }: OpenMember): Lead {
  return { role, variable: contents.array ? undefined : variable.name, grid };
}
