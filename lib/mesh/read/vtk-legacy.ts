/** The one piece of a legacy `.vtk` file. */

import { quote } from "../../formats/text/cells.ts";
import { formatBytes } from "../../units.ts";
import { type Column, openColumn } from "./column.ts";
import { Cursor } from "./cursor.ts";
import type { MeshFile } from "./file.ts";
import { type LayoutRequest, type Rows, rowsPerBatch, tetsOfNodes } from "./layout.ts";
import {
  type Arrays,
  cellsOfGrid,
  expectLength,
  gridPiece,
  type MeshArray,
  NO_SOLIDS,
  type Piece,
  readTicks,
  unevenGrid,
} from "./pieces.ts";
import { heading, type LegacyArray, passAttribute, passField, typedColumn } from "./vtk-legacy-arrays.ts";

/** What the sections have said so far. */
interface Sections {
  readonly vectors: Record<string, number[]>;
  readonly arrays: Record<"POINT_DATA" | "CELL_DATA" | "dataset", LegacyArray[]>;
  /** Whose arrays come next. */
  owner: keyof Sections["arrays"];
  rows: number;
  readonly ticks: Column[];
  points?: Column;
  types?: Column;
  cells?: { readonly count: number; readonly connectivity: Column; readonly offsets?: Column };
}

const WALKED_AT_ONCE = 2 ** 21;

export async function legacyPiece(file: MeshFile, request: LayoutRequest): Promise<Piece> {
  const cursor = new Cursor(file);
  const dataset = await readPreamble(cursor);
  const found: Sections = {
    vectors: { ORIGIN: [0, 0, 0], SPACING: [1, 1, 1] },
    arrays: { POINT_DATA: [], CELL_DATA: [], dataset: [] },
    owner: "dataset",
    rows: 0,
    ticks: [],
  };
  for (let words = await heading(cursor); words.length > 0; words = await heading(cursor)) {
    await readSection(cursor, words, found);
  }
  const listed = (arrays: readonly LegacyArray[], rows: number): MeshArray[] =>
    arrays.flatMap(({ column, ...array }) =>
      column ? { ...array, locate: async () => expectLength(file, column, rows * array.width) } : [],
    );
  const arraysFor = (points: number, cells: number): Arrays => ({
    pointArrays: listed(found.arrays.POINT_DATA, points),
    cellArrays: listed(found.arrays.CELL_DATA, cells),
  });
  const points = found.points && { column: found.points, width: 3 };
  if (!points && /^(UN)?STRUCTURED_GRID$/.test(dataset)) throw file.cutShort("its headings, before POINTS");
  if (points && dataset === "UNSTRUCTURED_GRID") {
    const [pointCount, cellCount] = [points.column.length / 3, found.cells?.count ?? 0];
    return {
      file,
      pointCount,
      cellCount,
      points,
      cells: await cellRuns(file, found, request),
      ...arraysFor(pointCount, cellCount),
    };
  }
  const { DIMENSIONS: size, ORIGIN: origin, SPACING: step } = found.vectors;
  if (!size?.every((side) => Number.isSafeInteger(side) && side >= 0)) throw file.damaged("it has no valid DIMENSIONS");
  const arrays = arraysFor(size[0] * size[1] * size[2], cellsOfGrid(size));
  if (dataset === "RECTILINEAR_GRID")
    return gridPiece(file, size, unevenGrid(await readTicks(file, size, found.ticks)), arrays);
  return gridPiece(
    file,
    size,
    points ?? { size, origin, low: [0, 0, 0], axes: [step[0], 0, 0, 0, step[1], 0, 0, 0, step[2]] },
    arrays,
  );
}

/** Returns the kind of dataset, in capitals. */
async function readPreamble(cursor: Cursor): Promise<string> {
  if (!/^\s*#\s*vtk/i.test((await cursor.file.peek(0, 64)).toString())) {
    throw cursor.file.error('does not start with "# vtk DataFile". Check that its name ends as its format does.');
  }
  await cursor.words();
  await cursor.line();
  const [format = ""] = await cursor.words();
  if (!/^(ascii|binary)$/i.test(format))
    throw await cursor.error(`${quote(format)} should be ASCII or BINARY`, "Mend it");
  const [, dataset = ""] = await cursor.words();
  if (/^polydata$/i.test(dataset)) throw cursor.file.error(NO_SOLIDS);
  if (!/^((unstructured|structured|rectilinear)_grid|structured_points)$/i.test(dataset))
    throw await cursor.error(`the dataset is ${quote(dataset)}, which is no grid`, "Save it as an unstructured grid");
  if (/^binary/i.test(format)) cursor.binary = { littleEndian: false };
  return dataset.toUpperCase();
}

async function readSection(cursor: Cursor, words: string[], found: Sections): Promise<void> {
  const key = words[0].toUpperCase().replace("ASPECT_RATIO", "SPACING");
  const count = (): Promise<number> => cursor.count(words[1], key);
  if (key === "DIMENSIONS" || key === "ORIGIN" || key === "SPACING") {
    const vector = words.slice(1).map(Number);
    if (vector.length !== 3 || !vector.every(Number.isFinite)) throw await cursor.error(`${key} needs three numbers`);
    found.vectors[key] = vector;
  } else if (key === "POINTS") found.points = await typedColumn(cursor, key, words[2], 3 * (await count()));
  else if (/^[XYZ]_COORDINATES$/.test(key))
    found.ticks["XYZ".indexOf(key[0])] = await typedColumn(cursor, key, words[2], await count());
  else if (key === "CELLS") found.cells = await passCells(cursor, await count(), await cursor.count(words[2], key));
  else if (key === "CELL_TYPES") found.types = await cursor.column(key, "int32", await count());
  else if (key === "POINT_DATA" || key === "CELL_DATA") [found.owner, found.rows] = [key, await count()];
  else if (key === "FIELD") await passField(cursor, words, found.arrays[found.owner]);
  else await passAttribute(cursor, words, found.rows, found.arrays[found.owner]);
}

async function passCells(cursor: Cursor, count: number, length: number): Promise<Sections["cells"]> {
  const next = (await cursor.file.peek(cursor.at, 64)).toString("latin1");
  if (!/^\s*OFFSETS\s/i.test(next)) return { count, connectivity: await cursor.column("CELLS", "int32", length) };
  const offsets = await typedColumn(cursor, "OFFSETS", (await heading(cursor))[1], count);
  const [key, type] = await heading(cursor);
  if (key?.toUpperCase() !== "CONNECTIVITY") throw await cursor.error("CONNECTIVITY should follow the offsets");
  return { count: Math.max(0, count - 1), offsets, connectivity: await typedColumn(cursor, key, type, length) };
}

async function cellRuns(file: MeshFile, found: Sections, request: LayoutRequest): Promise<Piece["cells"]> {
  if (!found.cells || found.cells.count === 0) return [];
  if (!found.types) throw file.cutShort("its headings, before CELL_TYPES");
  const { count, connectivity, offsets } = found.cells;
  const common = { types: expectLength(file, found.types, count), connectivity };
  if (offsets) return [{ kind: "vtk", from: 0, to: count, offsets, faces: "inline", ...common }];
  const cuts = await cutCounted(file, connectivity, count, request);
  return cuts.map((cut) => ({ kind: "counted", ...cut, ...common }));
}

/** Only the cells before it tell where a counted cell starts, so they are gone through once, in order. */
async function cutCounted(
  file: MeshFile,
  connectivity: Column,
  count: number,
  { batchRows: most, walkBytes }: LayoutRequest,
): Promise<(Rows & { span: Rows })[]> {
  const batchRows = rowsPerBatch(most, tetsOfNodes(connectivity.length / count - 1));
  if (file.size > walkBytes) {
    const problem = `has counted cells, which one function must go through, and in the cloud the limit is ${formatBytes(walkBytes)}`;
    throw file.error(`${problem}. Save it as .vtu, or as legacy version 5.1.`);
  }
  const read = openColumn(() => file, connectivity);
  const cuts: (Rows & { span: Rows })[] = [];
  let [held, base, at]: [ArrayLike<number>, number, number] = [[], 0, 0];
  for (let from = 0; from < count; from += batchRows) {
    const [start, to] = [at, Math.min(count, from + batchRows)];
    for (let cell = from; cell < to && to < count; cell++) {
      if (at >= connectivity.length) throw file.damaged(`CELLS ends at cell ${cell} of ${count}`);
      if (at >= base + held.length)
        [held, base] = [await read(at, Math.min(connectivity.length, at + WALKED_AT_ONCE)), at];
      if (held[at - base] < 0) throw file.damaged(`cell ${cell} has ${held[at - base]} points`);
      at += 1 + held[at - base];
    }
    cuts.push({ from, to, span: { from: start, to: to < count ? at : connectivity.length } });
  }
  return cuts;
}
