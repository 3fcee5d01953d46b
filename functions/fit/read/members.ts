/** An ensemble's members are its files, a Zarr store counting as one. */
import { InputError } from "../../../lib/errors.ts";
import { arrange, chooseVariable, defaultRunDimension } from "../../../lib/fit/read/choose.ts";
import type { OpenArray } from "../../../lib/fit/read/extract.ts";
import { packingOf } from "../../../lib/fit/read/packing.ts";
import { product, type Variable } from "../../../lib/formats/dataset.ts";
import { type DType, sizeOfDType } from "../../../lib/formats/dtype.ts";
import { formatBytes } from "../../../lib/units.ts";
import type { InputFile } from "../../runtime/stage.ts";
import type { Access, Contents, Member } from "./formats/contents.ts";
import { openContents } from "./formats/open.ts";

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

const ZARR_MARK = /(^|\/)(zarr\.json|\.zgroup|\.zarray|\.zmetadata)$/;
const MOST_SAMPLES = 2 ** 46;
/** Chunks that were never written take no room, so a few bytes could claim days of work. Zstandard stays below this. */
const MOST_EXPANSION = { ratio: 100_000, fromBytes: 2 ** 28 };

export function findMembers(files: readonly InputFile[]): Member[] {
  const marked = new Set(
    files.filter(({ name }) => ZARR_MARK.test(name)).map(({ name }) => name.replace(ZARR_MARK, "")),
  );
  const stores = new Map<string, Map<string, InputFile>>();
  const members: Member[] = [];
  for (const file of files) {
    const root = outermost(marked, file.name);
    if (root === undefined) {
      const folder = /^.*\.zarr(?=\/)/i.exec(file.name)?.[0];
      if (folder && file.relative) throw new InputError(folder, "has no zarr.json or .zgroup. Fetch all of the store.");
      members.push({ index: members.length, name: file.name, file });
      continue;
    }
    const store = stores.get(root) ?? new Map<string, InputFile>();
    if (!stores.has(root)) members.push({ index: members.length, name: root, store });
    stores.set(root, store.set(file.name.slice(root.length + 1), file));
  }
  return members;
}

function outermost(folders: ReadonlySet<string>, path: string): string | undefined {
  for (let end = path.indexOf("/"); end >= 0 && folders.size > 0; end = path.indexOf("/", end + 1)) {
    if (folders.has(path.slice(0, end))) return path.slice(0, end);
  }
  return undefined;
}

/** Reads the member's header. `isAlone` says whether it is the whole input. */
export async function openMember(member: Member, access: Access, isAlone: boolean, lead?: Lead): Promise<OpenMember> {
  const { name } = member;
  const { options } = access;
  const contents = await openContents(member, access);
  if (contents.array && options.variable !== undefined && isAlone) {
    throw new InputError(name, "holds one array without a name. Leave out --variable.");
  }
  const variable = contents.array ?? chooseVariable(name, contents, options.variable ?? lead?.variable);
  const pooled =
    options.runDim ??
    (isAlone || contents.alwaysPools ? [contents.runDimension ?? defaultRunDimension(name, variable)] : []);
  const axes = arrange(name, variable, { pooled, select: options.select ?? [], grid: lead?.grid });
  const valueBytes = sizeOfDType(variable.dtype as DType);
  requireSubstance(member, product(axes.lengths) * valueBytes);
  if (product(variable.shape) > MOST_SAMPLES) {
    throw new InputError(name, `claims ${variable.shape.join(" × ")} values, which is over 2^46. It may be damaged.`);
  }
  const storage = await variable.open();
  return {
    ...{ name, contents, variable, storage },
    grid: axes.gridAxes.map((axis) => variable.dimensions[axis]),
    packing: contents.packing ?? packingOf(name, variable, options.nodata),
    layout: {
      ...axes,
      shape: variable.shape,
      valueBytes,
      ...(storage.chunkShape ? { chunkShape: storage.chunkShape } : { fortranOrder: storage.fortranOrder }),
    },
  };
}

function requireSubstance(member: Member, claimed: number): void {
  if (claimed <= MOST_EXPANSION.fromBytes) return;
  const stored = member.store ? [...member.store.values()].reduce((sum, { size }) => sum + size, 0) : member.file.size;
  if (claimed <= MOST_EXPANSION.ratio * stored) return;
  throw new InputError(
    member.name,
    `claims ${formatBytes(claimed)} of values but stores ${formatBytes(stored)}, so it is damaged or almost all unwritten. Fetch it again, or read the written part with --select.`,
  );
}

export function leadOf({ contents, variable, grid }: OpenMember): Lead {
  return { variable: contents.array ? undefined : variable.name, grid };
}
