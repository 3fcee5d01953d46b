/** The files of `paraview/`: a `.vtu` piece for each partition, and the `.pvtu` that lists them. */
import { Growable, pickColumn } from "../arrays.ts";
import { CRITICAL_TYPES, EXTREMUM_KINDS } from "./names.ts";
import { EXTREMUM } from "./regions/extrema.ts";
import { RowTable } from "./row-table.ts";
import type { CriticalVertices, Vertices } from "./views.ts";
import { encodePvtu, encodeVtu, VTK_CELL, type VtkArray } from "./vtu.ts";

const RESULT_TYPES = {
  distortion: "Float64",
  minimum: "Int64",
  maximum: "Int64",
  minimum_region: "Int64",
  maximum_region: "Int64",
} as const;
type ResultName = keyof typeof RESULT_TYPES;
type Declared = Omit<VtkArray, "values">;

const VALUE: Declared = { name: "value", type: "Float64" };
const VERTEX: Declared = { name: "vertex", type: "Int64" };
const TYPE: Declared = { name: "type", type: "UInt8" };
const PERSISTENCE: Declared = { name: "persistence", type: "Float64" };
const VOLUME: Declared = { name: "volume", type: "Float64" };

/** `tets` are local indices in any orientation. Only the vertices that they use are written. */
export function encodeTetPiece(
  vertices: Vertices,
  tets: Int32Array,
  results: Readonly<Partial<Record<ResultName, Float64Array>>>,
  field: string | null,
): Uint8Array[] {
  const { used, connectivity } = renumber(tets, vertices.ids.length);
  const points = new Float64Array(3 * used.length).map(
    (_, at) => vertices.points[3 * used[Math.floor(at / 3)] + (at % 3)],
  );
  orient(connectivity, points);
  const columns = new Map(Object.entries({ vertex: vertices.ids, ...results }));
  const arrays = tetArrays(Object.keys(results), field).map((array) => {
    const column = columns.get(array.name) ?? vertices.values;
    return { ...array, values: new Float64Array(used.length).map((_, i) => column[used[i]]) };
  });
  return encodeVtu(points, { type: VTK_CELL.tetra, size: 4, connectivity }, arrays);
}

export function encodeCriticalPiece({ ids, points, values, types }: CriticalVertices): Uint8Array[] {
  const connectivity = new Int32Array(ids.length).map((_, point) => point);
  return encodeVtu(points, { type: VTK_CELL.vertex, size: 1, connectivity }, [
    { ...TYPE, values: types },
    { ...VALUE, values },
    { ...VERTEX, values: ids },
  ]);
}

/**
 * A vertex cell for each extremum, and a line to its parent. A parent of another partition is repeated here as the
 * line's end, with no vertex cell and the volume NaN.
 */
export function encodeFeaturePiece(extrema: Float64Array): Uint8Array[] {
  const count = extrema.length / EXTREMUM.width;
  const points = new RowTable(EXTREMUM.width, 2, count);
  for (let row = 0; row < count; row++) points.add(extrema, EXTREMUM.width * row);
  const lines = new Growable(Int32Array);
  const parent = new Float64Array(EXTREMUM.width).fill(Number.NaN);
  for (let row = 0; row < count; row++) {
    const own = extrema.subarray(EXTREMUM.width * row, EXTREMUM.width * (row + 1));
    if (own[EXTREMUM.parent] < 0) continue;
    parent.set([own[EXTREMUM.kind], own[EXTREMUM.parent], ...own.subarray(EXTREMUM.parentX)]);
    lines.push(row);
    lines.push(points.add(parent));
  }
  const rows = points.rows();
  const column = (k: number): Float64Array => pickColumn(rows, EXTREMUM.width, k);
  const places = new Float64Array(3 * points.size).map(
    (_, at) => rows[EXTREMUM.width * Math.floor(at / 3) + EXTREMUM.x + (at % 3)],
  );
  const cells = [
    { type: VTK_CELL.vertex, size: 1, connectivity: new Int32Array(count).map((_, point) => point) },
    { type: VTK_CELL.line, size: 2, connectivity: lines.view() },
  ];
  return encodeVtu(places, cells, [
    { ...TYPE, values: Uint8Array.from(column(EXTREMUM.kind), (kind) => CRITICAL_TYPES.indexOf(EXTREMUM_KINDS[kind])) },
    { ...VALUE, values: column(EXTREMUM.value) },
    { ...VERTEX, values: column(EXTREMUM.vertex) },
    { ...PERSISTENCE, values: column(EXTREMUM.persistence) },
    { ...VOLUME, values: column(EXTREMUM.volume) },
  ]);
}

export function featureIndex(sources: readonly string[]): string {
  return encodePvtu(sources, [TYPE, VALUE, VERTEX, PERSISTENCE, VOLUME]);
}

export function tetIndex(sources: readonly string[], resultNames: readonly string[], field: string | null): string {
  return encodePvtu(sources, tetArrays(resultNames, field));
}

export function criticalIndex(sources: readonly string[]): string {
  return encodePvtu(sources, [TYPE, VALUE, VERTEX]);
}

/** The field is there as `value`, and under its own name unless another array has that. */
function tetArrays(resultNames: readonly string[], field: string | null): Declared[] {
  const results = Object.entries(RESULT_TYPES).filter(([name]) => resultNames.includes(name));
  const arrays = [...(field === null ? [] : [VALUE]), VERTEX, ...results.map(([name, type]) => ({ name, type }))];
  return field && arrays.every(({ name }) => name !== field) ? [...arrays, { ...VALUE, name: field }] : arrays;
}

function renumber(tets: Int32Array, vertexCount: number): { used: Int32Array; connectivity: Int32Array } {
  const [numbers, used] = [new Int32Array(vertexCount).fill(-1), new Int32Array(vertexCount)];
  let count = 0;
  const connectivity = tets.map((vertex) => {
    if (numbers[vertex] < 0) {
      used[count] = vertex;
      numbers[vertex] = count++;
    }
    return numbers[vertex];
  });
  return { used: used.subarray(0, count), connectivity };
}

/** Swaps two corners of each tet whose volume is negative. */
function orient(tets: Int32Array, points: Float64Array): void {
  const e = new Float64Array(9);
  for (let at = 0; at < tets.length; at += 4) {
    for (let edge = 0; edge < 3; edge++) {
      for (let axis = 0; axis < 3; axis++)
        e[3 * edge + axis] = points[3 * tets[at + 1 + edge] + axis] - points[3 * tets[at] + axis];
    }
    const volume =
      e[0] * (e[4] * e[8] - e[5] * e[7]) - e[1] * (e[3] * e[8] - e[5] * e[6]) + e[2] * (e[3] * e[7] - e[4] * e[6]);
    if (volume < 0) [tets[at + 2], tets[at + 3]] = [tets[at + 3], tets[at + 2]];
  }
}
