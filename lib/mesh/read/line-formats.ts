/** The formats that are a line of counts and then a line for each row: TetGen's, and `.ts`. */
import { InputError } from "../../errors.ts";
import type { Column } from "../../formats/table/table.ts";
import { type Head, layoutOf } from "../../formats/text/head.ts";
import type { TextLayout } from "../../formats/text/parts.ts";
import { type Dialect, Records } from "../../formats/text/records.ts";
import { MOST_COMPONENTS } from "./field.ts";
import { REQUIRED, type Role } from "./rows.ts";

export interface LineTable {
  readonly role: Role;
  readonly columns: readonly Column[];
  /** Its place among the file's records. */
  readonly from: number;
  readonly to: number;
  /** Of each tet, if it has more than its corners. They follow those. */
  readonly nodes?: number;
}

export interface LineFile {
  readonly layout: TextLayout;
  readonly tables: readonly LineTable[];
}

const DIALECT: Dialect = { delimiter: " ", comments: "#", trailingComments: true };

export function tsFile(head: Head): LineFile {
  const { counts, layout } = readCounts(head, [2, 2], "the numbers of vertices and of tets");
  const [vertices, tets] = counts;
  return {
    layout,
    tables: [
      { role: "vertices", columns: columnsOf([...REQUIRED.vertices, "value"]), from: 0, to: vertices },
      { role: "tets", columns: columnsOf(REQUIRED.tets), from: vertices, to: vertices + tets },
    ],
  };
}

export function nodeFile(head: Head): LineFile {
  const { counts, layout, width } = readCounts(
    head,
    [1, 4],
    "the numbers of points, dimensions, attributes and markers",
  );
  const [rows, dimensions = 3, attributes = 0, markers = 0] = counts;
  if (dimensions !== 3)
    throw new InputError(head.name, `has ${dimensions} dimensions. Give a mesh of tetrahedra, in three.`);
  if (attributes > MOST_COMPONENTS)
    throw new InputError(head.name, `has over ${MOST_COMPONENTS} attributes. Keep fewer.`);
  const names = ["id", ...REQUIRED.vertices, ...Array.from({ length: attributes }, (_, k) => `attr${k}`)];
  const columns = columnsOf(names, Math.max(width, names.length + Math.min(1, markers)));
  return { layout, tables: [{ role: "vertices", columns, from: 0, to: rows }] };
}

export function eleFile(head: Head): LineFile {
  const { counts, layout, width } = readCounts(
    head,
    [1, 3],
    "the numbers of tets, of nodes in each, and of attributes",
  );
  const [rows, nodes = 4] = counts;
  if (nodes !== 4 && nodes !== 10) {
    throw new InputError(head.name, `its elements have ${nodes} nodes. Give tetrahedra, which have 4 or 10.`);
  }
  const columns = columnsOf(["id", ...REQUIRED.tets], Math.max(width, 1 + nodes));
  return { layout, tables: [{ role: "tets", columns, from: 0, to: rows, nodes }] };
}

/** Columns beyond the named ones are there, but of no use. */
function columnsOf(named: readonly string[], width = named.length): Column[] {
  return Array.from({ length: width }, (_, column) => ({ name: named[column] ?? "", kind: "real" }));
}

/** `width` is that of the first row. */
function readCounts(
  head: Head,
  [fewest, most]: readonly [number, number],
  what: string,
): { counts: number[]; layout: TextLayout; width: number } {
  const records = new Records(head.name, head.bytes, DIALECT, head.start);
  if (!records.next()) throw new InputError(head.name, "is empty. Export the mesh again.");
  const cells = records.count > most ? [] : records.cells();
  if (cells.length < fewest || !cells.every((cell) => /^\d{1,15}$/.test(cell))) {
    throw records.error(`should hold ${what}, set apart by spaces. Mend it, or check the file's format.`);
  }
  const layout = layoutOf(head, DIALECT, records.position, records.nextLine);
  return {
    counts: cells.map(Number),
    layout,
    width: records.next() ? Math.min(records.count, 2 * MOST_COMPONENTS) : 0,
  };
}
