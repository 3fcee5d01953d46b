/** Tabular meshes: what their heads and footers say. */
import { FILES_AT_ONCE } from "../../../lib/batches.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { InputError } from "../../../lib/errors.ts";
import { detect } from "../../../lib/formats/detect.ts";
import type { Table } from "../../../lib/formats/table/table.ts";
import { estimateRows, readHead } from "../../../lib/formats/text/head.ts";
import { eleFile, type LineTable, nodeFile, tsFile } from "../../../lib/mesh/read/line-formats.ts";
import { REQUIRED, type Role, UNNAMED } from "../../../lib/mesh/read/rows.ts";
import type { InputAccess, InputFile } from "../../runtime/stage.ts";
import { openInputTable, type TableFile } from "../../shared/read-tables.ts";
import type { MeshOptions } from "../options.ts";
import type { TabularMesh } from "./identify.ts";

/** The rows of one role in a file. Only a format that declares its counts has more than the role. */
export type Section = Pick<LineTable, "role"> & Partial<LineTable>;

export interface MeshTable extends TableFile {
  readonly sections: readonly Section[];
}

/** The files of vertices, and then those of tets. */
export function describeTables(mesh: TabularMesh, access: InputAccess<MeshOptions>): Promise<MeshTable[]> {
  const files = [
    ...mesh.vertices.map((file) => ({ file, role: "vertices" as const })),
    ...(mesh.format === "ts" ? [] : mesh.tets).map((file) => ({ file, role: "tets" as const })),
  ];
  return mapConcurrently(files, FILES_AT_ONCE, async ({ file, role }, number): Promise<MeshTable> => {
    const id = String(number);
    if (mesh.format === "tables")
      return { id, file, table: await openMeshTable(file, role, access), sections: [{ role }] };
    const describe = mesh.format === "ts" ? tsFile : role === "vertices" ? nodeFile : eleFile;
    const head = await readHead(access.open(file));
    const { layout, tables } = describe(head);
    const table: Table = {
      name: file.name,
      format: "text",
      isNamed: true,
      columns: [],
      assumed: [],
      layout,
      ...estimateRows(head, layout),
    };
    return { id, file, table, sections: tables };
  });
}

async function openMeshTable(file: InputFile, role: Role, access: InputAccess<MeshOptions>): Promise<Table> {
  const isHeader = (cells: readonly string[]): boolean => REQUIRED[role].every((name) => cells.includes(name));
  const table = await openInputTable(file, await detect(access.open(file)), access, { isHeader });
  const { isNamed, rows, columns } = table;
  if (isNamed || rows === 0 || (columns.length >= REQUIRED[role].length && columns.length <= UNNAMED[role].length))
    return table;
  const problem = `has ${columns.length} columns and no header, so it is not ${UNNAMED[role].slice(0, -1)}[,id]`;
  throw new InputError(file.name, `${problem}. Add a header that names ${REQUIRED[role].join(", ")}.`);
}
