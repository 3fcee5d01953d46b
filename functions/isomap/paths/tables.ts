/** The tables of `apsp`. Their vertices are ids, stored once for each row group. */
import type { NumberArray } from "../../../lib/arrays.ts";
import { ranges } from "../../../lib/arrays.ts";
import type { Column } from "../../../lib/formats/parquet/write.ts";
import type { Output } from "../../runtime/stage.ts";
import { openEnded, writePart } from "../../shared/tables.ts";

export type IdOf = (vertex: number) => string;

const PART_ROWS = 2 ** 20;
const NO_VERTEX = -1;

/** Gives a function that makes a column of ids. A vertex of −1 is null. */
export function idColumns(idOf: IdOf, vertexCount: number): (name: string, vertices: NumberArray) => Column {
  const codes = new Int32Array(vertexCount).fill(NO_VERTEX);
  return (name, vertices) => {
    const distinct: number[] = [];
    const values = new Int32Array(vertices.length);
    for (let row = 0; row < vertices.length; row++) {
      const vertex = vertices[row];
      if (vertex !== NO_VERTEX && codes[vertex] === NO_VERTEX) codes[vertex] = distinct.push(vertex) - 1;
      values[row] = vertex === NO_VERTEX ? NO_VERTEX : codes[vertex];
    }
    for (const vertex of distinct) codes[vertex] = NO_VERTEX;
    return { name, type: "enum", labels: distinct.map(idOf), values, nullValue: NO_VERTEX };
  };
}

/** A table that one task has whole. `columnsOf` gives some of its rows. */
export async function writeTable(
  out: Output,
  name: string,
  rows: number,
  columnsOf: (from: number, to: number) => Column[],
): Promise<void> {
  const parts = rows === 0 ? [{ from: 0, to: 0 }] : ranges(rows, PART_ROWS);
  for (const [part, { from, to }] of parts.entries())
    await writePart(out, openEnded(name), [part], columnsOf(from, to));
}

/** `vertices/`, with any further columns. */
export function writeVertices(
  out: Output,
  vertices: number,
  idOf: IdOf,
  more: Readonly<Record<string, Float64Array | Uint32Array>> = {},
): Promise<void> {
  return writeTable(out, "vertices", vertices, (from, to) => {
    const indices = new Uint32Array(to - from).map((_, i) => from + i);
    return [
      { name: "index", type: "int64", values: indices },
      { name: "id", type: "string", values: Array.from(indices, idOf) },
      ...Object.entries(more).map(
        ([name, values]): Column => ({
          name,
          type: values instanceof Uint32Array ? "int64" : "float64",
          values: values.subarray(from, to),
        }),
      ),
    ];
  });
}
