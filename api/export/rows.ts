/** A table or an array as flat rows, which is what every format but GeoTIFF takes. */
import { ranges } from "../../lib/arrays.ts";
import { product, stridesOf, unravel, type Variable } from "../../lib/formats/dataset.ts";
import { toTexts } from "../../lib/formats/parquet/read.ts";
import { coordinatesOf } from "../../lib/formats/variables.ts";
import { formatCount } from "../../lib/units.ts";
import { arrayOf, type StoredArray } from "../results/array.ts";
import { type StoredTable, type TableGeometry, valuesOf } from "../results/table.ts";

export type Cell = number | bigint | boolean | string | null;

export interface Field {
  readonly name: string;
  readonly type: "integer" | "real" | "bool" | "text";
}

export interface Row {
  /** One for each field, with null for NaN. */
  readonly cells: Cell[];
  readonly wkb?: Uint8Array | null;
}

export interface Rows {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly geometry?: TableGeometry;
  batches(): AsyncGenerator<Row[]>;
}

const BATCH_ROWS = 2 ** 12;
/** Values of an array that are read at once. */
const WINDOW_VALUES = 2 ** 22;

export function describeCount(rows: number): string {
  return `${formatCount(rows)} ${rows === 1 ? "row" : "rows"}`;
}

/** `name`, or if that is taken in any case, `name_2` and so on. */
export function freeName(name: string, taken: readonly string[]): string {
  const lower = new Set(taken.map((other) => other.toLowerCase()));
  let free = name;
  for (let n = 2; lower.has(free.toLowerCase()); n++) free = `${name}_${n}`;
  return free;
}

/** Structs and lists become JSON. The geometry's bounds are left out, as each format has its own. */
export function rowsOfTable({ name, columns, geometry, groups }: StoredTable): Rows {
  const fields = columns
    .filter((column) => column.name !== geometry?.column && column.name !== geometry?.boundsColumn)
    .map(
      ({ name, kind }): Field => ({
        name,
        type: kind === "integer" || kind === "real" || kind === "bool" ? kind : "text",
      }),
    );
  async function* batches(): AsyncGenerator<Row[]> {
    for await (const group of groups()) {
      const pieces = await group.read(fields.map((field) => field.name));
      const values = fields.map(({ type }, i) => (type === "text" ? toTexts(pieces[i]) : valuesOf(pieces[i])));
      const shapes = geometry && valuesOf((await group.read([geometry.column]))[0]);
      yield* inBatches(group.rows, (row) => ({
        cells: values.map((column) => cellOf(column[row])),
        wkb: shapes?.[row] as Row["wkb"],
      }));
    }
  }
  return { name, fields, geometry, batches };
}

/** A row for each value: its coordinates, or its index along a dimension that has none, and then the value. */
export function rowsOfArray({ name, variable, dataset }: StoredArray): Rows {
  const { dimensions, shape } = variable;
  const rankOf = (coordinate: Variable): number => [...dimensions, coordinate.name].indexOf(coordinate.name);
  const coordinates = coordinatesOf(dataset, variable, dimensions).sort((a, b) => rankOf(a) - rankOf(b));
  const indexed = dimensions.filter(
    (dimension) => ![variable, ...coordinates].some((other) => other.name === dimension),
  );
  const variables = [...coordinates, variable];
  const fields: Field[] = [
    ...indexed.map((dimension): Field => ({ name: dimension, type: "integer" })),
    ...coordinates.map((coordinate) => ({ name: coordinate.name, type: typeOf(coordinate) })),
    { name: name.replace(/^.*\/|\.(npy|zarr)$/g, ""), type: typeOf(variable) },
  ];
  async function* batches(): AsyncGenerator<Row[]> {
    const texts = await Promise.all(variables.map((one) => one.readText?.()));
    for (const { start, lengths } of windowsOf(shape)) {
      const lookUps = variables.map(async (one, i): Promise<(offsets: number[]) => unknown> => {
        const axes = one.dimensions.map((dimension) => dimensions.indexOf(dimension));
        const own = (list: readonly number[]): number[] => axes.map((axis) => list[axis]);
        const values = texts[i] ?? (await arrayOf(one.name, dataset, one).window(own(start), own(lengths)));
        const strides = stridesOf(texts[i] ? one.shape : own(lengths));
        const first = texts[i] ? own(start).reduce((sum, at, k) => sum + at * strides[k], 0) : 0;
        return (offsets) => values[axes.reduce((sum, axis, k) => sum + offsets[axis] * strides[k], first)];
      });
      const indexes = indexed.map((dimension) => dimensions.indexOf(dimension));
      const readers = await Promise.all(lookUps);
      const strides = stridesOf(lengths);
      yield* inBatches(product(lengths), (row) => {
        const offsets = strides.map((stride, axis) => Math.floor(row / stride) % lengths[axis]);
        const place = indexes.map((axis) => start[axis] + offsets[axis]);
        return { cells: [...place, ...readers.map((reader) => cellOf(reader(offsets)))] };
      });
    }
  }
  return { name, fields, batches };
}

function typeOf({ dtype }: Variable): Field["type"] {
  return dtype === "string" ? "text" : dtype.startsWith("float") ? "real" : "integer";
}

function cellOf(value: unknown): Cell {
  return value === undefined || Number.isNaN(value) ? null : (value as Cell);
}

function* inBatches(count: number, rowAt: (row: number) => Row): Generator<Row[]> {
  for (const { from, to } of ranges(count, BATCH_ROWS))
    yield Array.from({ length: to - from }, (_, i) => rowAt(from + i));
}

/** Boxes that cover an array in C order. One axis is cut into runs, and those before it go a step at a time. */
function* windowsOf(shape: readonly number[]): Generator<{ start: number[]; lengths: number[] }> {
  if (shape.length === 0) yield { start: [], lengths: [] };
  if (shape.length === 0 || product(shape) === 0) return;
  const strides = stridesOf(shape);
  const axis = strides.findIndex((stride) => stride <= WINDOW_VALUES);
  const outer = shape.slice(0, axis);
  const inner = shape.slice(axis + 1);
  for (let step = 0; step < product(outer); step++) {
    for (const { from, to } of ranges(shape[axis], Math.floor(WINDOW_VALUES / strides[axis]))) {
      yield {
        start: [...unravel(step, outer), from, ...inner.map(() => 0)],
        lengths: [...outer.map(() => 1), to - from, ...inner],
      };
    }
  }
}
