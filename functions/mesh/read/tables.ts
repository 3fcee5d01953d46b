/** Tabular meshes: what their heads and footers say, and how a part of one is read. */
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { InputError } from "../../../lib/errors.ts";
import { detect } from "../../../lib/formats/detect.ts";
import type { MemoryBudget, ParquetFile } from "../../../lib/formats/parquet/read.ts";
import { readHead } from "../../../lib/formats/text/head.ts";
import type { TextLayout } from "../../../lib/formats/text/parts.ts";
import { sniffTable } from "../../../lib/formats/text/table.ts";
import type { Rows } from "../../../lib/mesh/read/layout.ts";
import { eleFile, nodeFile, tsFile } from "../../../lib/mesh/read/line-formats.ts";
import { type Heading, REQUIRED, type Role, UNNAMED } from "../../../lib/mesh/read/rows.ts";
import type { InputAccess, InputFile } from "../../runtime/stage.ts";
import { tableHints } from "../../shared/text-options.ts";
import type { MeshOptions } from "../options.ts";
import type { TabularMesh } from "./identify.ts";

export interface TableInFile {
  readonly role: Role;
  readonly heading: Heading;
  /** Its place among the file's records, if the file declares that. */
  readonly from?: number;
  readonly to?: number;
  readonly isHigherOrder?: boolean;
}

export interface TableFile {
  readonly input: InputFile;
  /** None if the file is empty. */
  readonly tables: readonly TableInFile[];
  readonly warnings: readonly string[];
  /** One of these is set. */
  readonly layout?: TextLayout;
  readonly groups?: readonly Rows[];
}

export const FILES_AT_ONCE = 16;

/** The files of vertices, and then those of tets. */
export function describeTables(mesh: TabularMesh, access: InputAccess<MeshOptions>): Promise<TableFile[]> {
  const files = [
    ...mesh.vertices.map((input) => ({ input, role: "vertices" as const })),
    ...(mesh.format === "ts" ? [] : mesh.tets).map((input) => ({ input, role: "tets" as const })),
  ];
  return mapConcurrently(files, FILES_AT_ONCE, async ({ input, role }) => {
    if (mesh.format === "tables")
      return ((await detect(access.open(input))) === "parquet" ? parquetTable : textTable)(input, role, access);
    const describe = mesh.format === "ts" ? tsFile : role === "vertices" ? nodeFile : eleFile;
    return { input, warnings: [], ...describe(await readHead(access.open(input))) };
  });
}

export async function openTable(
  input: InputFile,
  access: InputAccess<unknown>,
  budget?: MemoryBudget,
): Promise<ParquetFile> {
  return (await import("../../../lib/formats/parquet/read.ts")).openParquet(access.open(input), budget);
}

async function parquetTable(input: InputFile, role: Role, access: InputAccess<MeshOptions>): Promise<TableFile> {
  const { columns, groups } = await openTable(input, access);
  const names = columns.map(({ name }) => (/^__index_level_\d+__$/.test(name) ? "" : name));
  const isNumeric = columns.map(({ kind }) => kind === "integer" || kind === "real");
  const wrong = names.find((name, i) => !isNumeric[i] && [...REQUIRED[role], "id"].includes(name.trim().toLowerCase()));
  if (wrong) throw new InputError(input.name, `its column ${wrong} does not hold numbers. Cast it to a numeric type.`);
  return {
    input,
    tables: [{ role, heading: { file: input.name, names, isNumeric } }],
    warnings: [],
    groups: groups.map(({ firstRow, rows }) => ({ from: firstRow, to: firstRow + rows })),
  };
}

async function textTable(input: InputFile, role: Role, access: InputAccess<MeshOptions>): Promise<TableFile> {
  const isHeader = (cells: readonly string[]): boolean => REQUIRED[role].every((name) => cells.includes(name));
  const hints = { ...tableHints(access.options), comments: "#", isHeader };
  const { layout, names, kinds, warnings } = sniffTable(await readHead(access.open(input)), hints);
  if (kinds.length === 0)
    return { input, tables: [], warnings, layout: { ...layout, start: input.size, isPlain: true } };
  if (!names && (kinds.length < REQUIRED[role].length || kinds.length > UNNAMED[role].length)) {
    const problem = `has ${kinds.length} columns and no header, so it is not ${UNNAMED[role].slice(0, -1)}[,id]`;
    throw new InputError(input.name, `${problem}. Add a header that names ${REQUIRED[role].join(", ")}.`);
  }
  const isNumeric = kinds.map((kind) => kind !== "text");
  const heading = { file: input.name, names: names ?? UNNAMED[role].slice(0, kinds.length), isNumeric };
  return { input, tables: [{ role, heading }], warnings, layout };
}
