/** Opens files of points by their heads. */
import { InputError } from "../../../lib/errors.ts";
import { openNpy, type RawArray } from "../../../lib/formats/npy.ts";
import type { ParquetGroup } from "../../../lib/formats/parquet/read.ts";
import { estimateTextBytes, readHead } from "../../../lib/formats/text/head.ts";
import type { Wishes } from "../../../lib/isomap/points/columns.ts";
import { npySchema } from "../../../lib/isomap/points/npy.ts";
import type { ParquetTable } from "../../../lib/isomap/points/parquet.ts";
import type { Schema } from "../../../lib/isomap/points/schema.ts";
import { sniffPoints, type TextTable } from "../../../lib/isomap/points/text.ts";
import type { InputAccess, InputFile, Task } from "../../runtime/stage.ts";
import { tableHints } from "../../shared/text-options.ts";
import type { PointOptions } from "../options.ts";
import type { Reading } from "./state.ts";

export type Opened = { readonly file: InputFile } & (
  | ({ readonly format: "text" } & TextTable)
  | { readonly format: "npy"; readonly schema: Schema; readonly array: RawArray }
  | ({ readonly format: "parquet"; readonly groups: readonly ParquetGroup[] } & ParquetTable)
);

export function filesOf(access: InputAccess<PointOptions>, option: Reading["option"]): Promise<readonly InputFile[]> {
  return (access as InputAccess<PointOptions & { query: string; truth: string }>).inputs(option);
}

/** The options that choose columns speak of the command's own input. A query takes after that input. */
export function wishesFor(options: PointOptions, option: Reading["option"]): Wishes {
  return option ? {} : options;
}

/** The format goes by the first bytes, and by the name where a damaged file deserves its format's message. */
export async function openPoints(
  file: InputFile,
  access: InputAccess<PointOptions>,
  option: Reading["option"],
  knownNames: readonly string[] = [],
): Promise<Opened> {
  const source = access.open(file);
  const start = Buffer.from(await source.read(0, 8)).toString("latin1");
  if (start.startsWith("\x93NUMPY") || /\.np[yz]$/i.test(file.name)) {
    const array = await openNpy(source);
    return { file, format: "npy", array, schema: npySchema(file.name, array) };
  }
  if (start.startsWith("PAR1\x15") || /\.parquet$/i.test(file.name)) {
    const { openParquet } = await import("../../../lib/formats/parquet/read.ts");
    const { parquetTable } = await import("../../../lib/isomap/points/parquet.ts");
    // The length of a list is found by reading a row group. A forecast has no task to hold that to.
    const parquet = await openParquet(source, "requireMemory" in access ? (access as Task<unknown>) : undefined);
    return { file, format: "parquet", groups: parquet.groups, ...(await parquetTable(file.name, parquet)) };
  }
  if (start.startsWith("\x89HDF")) throw new InputError(file.name, "is HDF5. Save the points as .npy, Parquet or CSV.");
  const { columns = [], id = [], label = [], trajectory = [] } = option === "truth" ? {} : access.options;
  const hints = option === "truth" ? {} : tableHints(access.options);
  const known = { any: [columns, id, label, trajectory].flat(), all: knownNames };
  return { file, format: "text", ...sniffPoints(await readHead(source), hints, known) };
}

/** For text it is an estimate, and 0 only if there is none. */
export function rowsOf(opened: Opened): number {
  if (opened.format === "npy") return opened.array.shape[0];
  if (opened.format === "parquet") return opened.groups.reduce((sum, group) => sum + group.rows, 0);
  return opened.rowBytes === 0 ? 0 : Math.ceil(textBytesOf(opened) / opened.rowBytes);
}

export function textBytesOf({ file, layout }: Opened & TextTable): number {
  return estimateTextBytes(file.size, layout) - (layout.isPlain ? layout.start : 0);
}

export function noRows(files: readonly InputFile[]): InputError {
  const others = files.length > 1 ? ", and nor has any other input" : "";
  return new InputError(files[0].name, `has no rows${others}. Give a table with a row for each point.`);
}
