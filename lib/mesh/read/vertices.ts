/** Brings vertices as a file lists them to the form of a part: checked, and by ascending id. */
import { concat, upperBound } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { IdTable } from "../id-table.ts";
import { idAt, type VertexPart } from "../parts.ts";
import { ID_RULE, isId } from "./cell-list.ts";

/** Like a part, but the ids may be in any order. */
export type VertexRows = VertexPart;

export function checkVertices(file: string, rows: VertexRows): VertexRows {
  const { ids, points, values } = rows;
  const wrong =
    typeof ids === "number"
      ? [ids + Math.max(0, values.length - 1)].find((id) => !isId(id))
      : ids.find((id) => !isId(id));
  if (wrong !== undefined) throw new InputError(file, `a vertex has the id ${wrong}. ${ID_RULE}`);
  for (let at = 0; at < points.length; at++) {
    if (Number.isFinite(points[at])) continue;
    const problem = `vertex ${idAt(ids, Math.floor(at / 3))} has ${points[at]} for its ${"xyz"[at % 3]}`;
    throw new InputError(file, `${problem}. Give every vertex three finite coordinates.`);
  }
  return rows;
}

export function joinVertices(batches: readonly VertexRows[]): VertexRows {
  if (batches.length === 1) return batches[0];
  const listed = ({ ids, values }: VertexRows): Float64Array =>
    typeof ids === "number" ? values.map((_, i) => ids + i) : ids;
  return {
    ids: concat(Float64Array, batches.map(listed)),
    points: concat(
      Float64Array,
      batches.map(({ points }) => points),
    ),
    values: concat(
      Float64Array,
      batches.map(({ values }) => values),
    ),
    ghosts: batches.some(({ ghosts }) => ghosts)
      ? concat(
          Uint8Array,
          batches.map(({ ghosts, values }) => ghosts ?? new Uint8Array(values.length)),
        )
      : undefined,
  };
}

export function sliceVertices({ ids, points, values, ghosts }: VertexRows, from: number, to: number): VertexRows {
  return {
    ids: typeof ids === "number" ? ids + from : ids.subarray(from, to),
    points: points.subarray(3 * from, 3 * to),
    values: values.subarray(from, to),
    ghosts: ghosts?.subarray(from, to),
  };
}

export function sortVertices(file: string, rows: VertexRows): VertexPart {
  const given = rows.ids;
  if (typeof given === "number" || given.every((id, i) => i === 0 || id > given[i - 1])) return rows;
  const table = new IdTable(given.length);
  for (let row = 0; row < given.length; row++) {
    if (table.add(given[row]) === row) continue;
    throw new InputError(file, `vertex ${given[row]} is defined twice. Give each vertex an id of its own.`);
  }
  const ids = given.toSorted();
  const [points, values] = [new Float64Array(3 * ids.length), new Float64Array(ids.length)];
  for (let to = 0; to < ids.length; to++) {
    const from = table.find(ids[to]);
    for (let axis = 0; axis < 3; axis++) points[3 * to + axis] = rows.points[3 * from + axis];
    values[to] = rows.values[from];
  }
  return { ids, points, values };
}

/** Sets the values from pairs of an id and a value. A pair for no vertex of the part changes nothing. */
export function assignValues(ids: Float64Array, values: Float64Array, pairs: Float64Array): void {
  for (let at = 0, row = -1; at < pairs.length; at += 2) {
    row = ids[row + 1] === pairs[at] ? row + 1 : upperBound(ids, pairs[at]) - 1;
    if (ids[row] === pairs[at]) values[row] = pairs[at + 1];
  }
}

/** A record is the id, x, y, z and the value. */
export const VERTEX_WIDTH = 5;

export function vertexRecords({ ids, points, values }: VertexRows): Float64Array {
  const records = new Float64Array(VERTEX_WIDTH * values.length);
  for (let row = 0, at = 0; row < values.length; row++) {
    records[at++] = idAt(ids, row);
    for (let axis = 0; axis < 3; axis++) records[at++] = points[3 * row + axis];
    records[at++] = values[row];
  }
  return records;
}

export function verticesIn(records: Float64Array): VertexRows {
  const count = records.length / VERTEX_WIDTH;
  const [ids, points, values] = [new Float64Array(count), new Float64Array(3 * count), new Float64Array(count)];
  for (let row = 0, at = 0; row < count; row++) {
    ids[row] = records[at++];
    for (let axis = 0; axis < 3; axis++) points[3 * row + axis] = records[at++];
    values[row] = records[at++];
  }
  return { ids, points, values };
}

export function interleave(columns: readonly ArrayLike<number>[]): Float64Array {
  const rows = new Float64Array(columns.length * columns[0].length);
  for (const [k, column] of columns.entries()) {
    for (let row = 0; row < column.length; row++) rows[row * columns.length + k] = column[row];
  }
  return rows;
}
