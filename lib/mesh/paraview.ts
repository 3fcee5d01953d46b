/** The files of `paraview/`: a `.vtu` piece for each partition, and the `.pvtu` that lists them. */
import type { CriticalVertices, Vertices } from "./views.ts";
import { encodePvtu, encodeVtu, VTK_CELL, type VtkArray } from "./vtu.ts";

const RESULT_TYPES = { distortion: "Float64", minimum: "Int64", maximum: "Int64" } as const;
type ResultName = keyof typeof RESULT_TYPES;
type Declared = Omit<VtkArray, "values">;

const VALUE: Declared = { name: "value", type: "Float64" };
const VERTEX: Declared = { name: "vertex", type: "Int64" };
const TYPE: Declared = { name: "type", type: "UInt8" };

/** `tets` are local indices in any orientation. Only the vertices that they use are written. */
export function encodeTetPiece(
  vertices: Vertices,
  tets: Int32Array,
  results: Readonly<Partial<Record<ResultName, Float64Array>>>,
  hasField: boolean,
): Uint8Array[] {
  const { used, connectivity } = renumber(tets, vertices.ids.length);
  const points = new Float64Array(3 * used.length).map(
    (_, at) => vertices.points[3 * used[Math.floor(at / 3)] + (at % 3)],
  );
  orient(connectivity, points);
  const columns: Record<string, Float64Array | undefined> = {
    value: vertices.values,
    vertex: vertices.ids,
    ...results,
  };
  const arrays = tetArrays(Object.keys(RESULT_TYPES), hasField).flatMap((array) => {
    const column = columns[array.name];
    return column ? [{ ...array, values: new Float64Array(used.length).map((_, i) => column[used[i]]) }] : [];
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

export function tetIndex(sources: readonly string[], resultNames: readonly string[], hasField: boolean): string {
  return encodePvtu(sources, tetArrays(resultNames, hasField));
}

export function criticalIndex(sources: readonly string[]): string {
  return encodePvtu(sources, [TYPE, VALUE, VERTEX]);
}

function tetArrays(resultNames: readonly string[], hasField: boolean): Declared[] {
  const results = Object.entries(RESULT_TYPES).filter(([name]) => resultNames.includes(name));
  return [...(hasField ? [VALUE] : []), VERTEX, ...results.map(([name, type]) => ({ name, type }))];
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
