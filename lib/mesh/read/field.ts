/** Which of a mesh's arrays is the field, and how its values come from that array's rows. */
import type { NumberArray } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { quote } from "../../formats/text/cells.ts";

export interface FieldRequest {
  /** `--field`. */
  readonly name?: string;
  readonly isNeeded: boolean;
}

export interface ArrayInfo {
  readonly name: string;
  /** Its number of components. */
  readonly width: number;
}

export interface ChosenField<T> {
  /** As `--field` would name it. */
  readonly name: string;
  /** Either an array, with the component if one is named, or a coordinate. */
  readonly array?: T;
  readonly component?: number;
  readonly axis?: number;
}

export const AXES = ["x", "y", "z"];
export const MOST_COMPONENTS = 4096;
const MOST_LISTED = 30;
/** VTK's bookkeeping, which is the field only if it is asked for. */
const GHOST_ARRAYS = /^vtkGhost(Type|Levels)$/;

/** Undefined if the run needs no field. Of arrays that share a name, the last counts. */
export function chooseField<T extends ArrayInfo>(
  file: string,
  { name, isNeeded }: FieldRequest,
  pointArrays: readonly T[],
  cellArrays: readonly string[] = [],
): ChosenField<T> | undefined {
  if (!isNeeded) return undefined;
  const byName = new Map(pointArrays.map((array) => [array.name, array]));
  const refuse = (problem: string): InputError => new InputError(file, `${problem}. ${listing([...byName.values()])}`);
  if (name === undefined) {
    const candidates = [...byName.values()].filter((array) => !GHOST_ARRAYS.test(array.name));
    if (candidates.length === 1) return { name: candidates[0].name, array: candidates[0] };
    if (candidates.length > 1) throw refuse("has several point arrays, so the field is ambiguous");
    throw refuse(cellArrays.length > 0 ? `has only cell data, such as ${quote(cellArrays[0])}` : "has no field");
  }
  if (byName.has(name)) return { name, array: byName.get(name) };
  if (AXES.includes(name)) return { name, axis: AXES.indexOf(name) };
  const [, stem = name, digits] = /^(.*):(\d+)$/s.exec(name) ?? [];
  const array = byName.get(stem);
  if (array && Number(digits) < array.width) return { name, array, component: Number(digits) };
  if (array) throw refuse(`${quote(stem)} has no component ${digits}: its last is ${array.width - 1}`);
  if (!cellArrays.includes(stem)) throw refuse(`has no point array ${quote(name)}`);
  throw refuse(
    `${quote(stem)} is cell data, and a field needs a value at each point (Cell Data to Point Data makes one)`,
  );
}

function listing(arrays: readonly ArrayInfo[]): string {
  if (arrays.length === 0) return "It has no point arrays. Give --field x, y or z to use a coordinate.";
  const names = arrays
    .slice(0, MOST_LISTED)
    .map(({ name, width }) => quote(name) + (width > 1 ? ` (${width} components)` : ""));
  const more = arrays.length > MOST_LISTED ? ` and ${arrays.length - MOST_LISTED} more` : "";
  return `Give --field with x, y, z or one of its point arrays: ${names.join(", ")}${more}.`;
}

/** Columns `first` up to `first + count` of rows that are `width` long. */
export interface Components {
  readonly width: number;
  readonly first: number;
  readonly count: number;
}

/** For an array whose rows have `lead` other numbers before its components. */
export function componentsOf({ width }: ArrayInfo, component: number | undefined, lead = 0): Components {
  return { width: lead + width, first: lead + (component ?? 0), count: component === undefined ? width : 1 };
}

/** One value for each row: the component, or the length of several. */
export function fieldValues(rows: NumberArray, { width, first, count }: Components): Float64Array {
  const values = new Float64Array(rows.length / width);
  for (let row = 0, at = first; row < values.length; row++, at += width) {
    let squares = 0;
    if (count > 1) for (let k = at; k < at + count; k++) squares += rows[k] * rows[k];
    values[row] = count > 1 ? Math.sqrt(squares) : rows[at];
  }
  return values;
}
