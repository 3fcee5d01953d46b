/** The one piece of an Exodus II file, at one time step. */
import type { Variable } from "../../formats/dataset.ts";
import type { OpenDataset } from "../../formats/open-dataset.ts";
import { quote } from "../../formats/text/cells.ts";
import { HEXAHEDRON, PYRAMID, SHAPES, TET, WEDGE } from "../cells/shapes.ts";
import type { CellType } from "./cell-list.ts";
import type { Column } from "./column.ts";
import { chooseField, chooseStep } from "./field.ts";
import type { MeshFile } from "./file.ts";
import type { LayoutRequest } from "./layout.ts";
import { expectLength, type Piece, type PieceCells, rowsOf } from "./pieces.ts";
import { columnOf, variableIn } from "./variables.ts";

const SOLIDS = { TET, PYR: PYRAMID, WED: WEDGE, HEX: HEXAHEDRON };
const SCALAR = { width: 1, first: 0, count: 1 };

export async function exodusPiece(file: MeshFile, dataset: OpenDataset, request: LayoutRequest): Promise<Piece> {
  const has = (name: string): boolean => variableIn(dataset, name) !== undefined;
  const column = (name: string): Column => columnOf(file, dataset, name);
  const namesIn = async (name: string): Promise<string[]> =>
    ((await variableIn(dataset, name)?.readText?.()) ?? []).map((text) => text.trim());
  if (has("coordx") ? !has("coordz") : variableIn(dataset, "coord")?.shape[0] !== 3)
    throw file.error("is a mesh in two dimensions, which has no solid cells. Give a volume mesh.");
  if (dataset.variables.some(({ name }) => /^facconn\d+$/.test(name)))
    throw file.error("has NFACED elements, which are not read. Save it as .vtu.");
  const pointCount = has("coordx") ? column("coordx").length : column("coord").length / 3;
  const columns = [..."xyz"].map((axis, k) =>
    has("coordx")
      ? expectLength(file, column(`coord${axis}`), pointCount)
      : rowsOf(file, column("coord"), k, 1, pointCount),
  );
  const steps = variableIn(dataset, "time_whole")?.shape[0] ?? 0;
  const step = chooseStep(file.name, steps, request.step);
  const [nodeNames, elementNames] =
    steps > 0 ? [await namesIn("name_nod_var"), await namesIn("name_elem_var")] : [[], []];
  const pointArrays = nodeNames.map((name, k) => {
    // Old files keep all nodal variables in one array.
    const [variable, row] = has("vals_nod_var")
      ? ["vals_nod_var", step * nodeNames.length + k]
      : [`vals_nod_var${k + 1}`, step];
    return { name, width: 1, locate: async () => rowsOf(file, column(variable), row, 1, pointCount) };
  });

  // Each block has its own array of an element variable, or none. The blocks are given theirs here.
  const valuesOf = (k: number, block: string): string => `vals_elem_var${k + 1}eb${block}`;
  const blocks = dataset.variables
    .filter(({ name, shape }) => /^connect\d+$/.test(name) && shape.length === 2)
    .map((variable) => ({ variable, number: variable.name.slice("connect".length) }))
    .sort((a, b) => Number(a.number) - Number(b.number));
  const cellArrays = elementNames.flatMap((name, k) => {
    const block = blocks.find(({ number }) => has(valuesOf(k, number)));
    return block ? { name, width: 1, locate: async () => column(valuesOf(k, block.number)) } : [];
  });
  const { array, isCellData } = chooseField(file.name, request.field, pointArrays, cellArrays) ?? {};
  let cellCount = 0;
  const cells = blocks.map(({ variable, number }): PieceCells => {
    const [rows, values] = [
      variable.shape[0],
      valuesOf(isCellData ? elementNames.indexOf(array?.name ?? "") : -1, number),
    ];
    const field = has(values) ? { column: rowsOf(file, column(values), step, 1, rows), components: SCALAR } : undefined;
    cellCount += rows;
    return {
      kind: "block",
      from: 0,
      to: rows,
      firstCell: cellCount - rows,
      column: column(variable.name),
      type: typeOf(file, variable),
      field,
    };
  });
  return { file, pointCount, cellCount, points: { columns }, cells, pointArrays, cellArrays, steps };
}

function typeOf(file: MeshFile, { attributes, shape: [, nodes] }: Variable): CellType {
  const name = String(attributes.elem_type ?? "").toUpperCase();
  const [, shape] = Object.entries(SOLIDS).find(([start]) => name.startsWith(start)) ?? [];
  if (shape === undefined || nodes >= SHAPES[shape].corners) return { shape, nodes, convention: "exodus" };
  throw file.damaged(`its elements of the type ${quote(name)} have ${nodes} nodes`);
}
