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
  /** Whether it is marked as ids, or holds whole numbers under such a name. */
  readonly isIds?: boolean;
}

export interface ChosenField<T> {
  /** As `--field` would name it. */
  readonly name: string;
  /** Either an array, with the component if one is named, or a coordinate. */
  readonly array?: T;
  readonly component?: number;
  readonly axis?: number;
  readonly isCellData?: boolean;
}

export const AXES = ["x", "y", "z"];
export const MOST_COMPONENTS = 4096;
const MOST_LISTED = 30;

/** As in `GlobalNodeId` and `node_id`, but not `fluid`. */
export const isNamedAsIds = (name: string): boolean => /(^|[^a-z])ids?$/i.test(name) || /[a-z]I[dD]s?$/.test(name);
/** Such an array is the field only if it is named. */
const isBookkeeping = ({ name, isIds }: ArrayInfo): boolean => isIds === true || /^(vtk|gmsh:)/.test(name);
/** Of arrays that share a name, the last counts. */
const distinct = <T extends ArrayInfo>(arrays: readonly T[]): T[] => [
  ...new Map(arrays.map((array) => [array.name, array])).values(),
];

/** Undefined if the run needs no field. */
export function chooseField<T extends ArrayInfo>(
  file: string,
  { name, isNeeded }: FieldRequest,
  pointArrays: readonly T[],
  cellArrays: readonly T[] = [],
): ChosenField<T> | undefined {
  if (!isNeeded) return undefined;
  const kinds = [pointArrays, cellArrays].map(distinct);
  const refuse = (problem: string): InputError => new InputError(file, `${problem}. ${listing(kinds)}`);
  const chosen = (array: T): ChosenField<T> => ({
    name: name ?? array.name,
    array,
    isCellData: !kinds[0].includes(array),
  });
  if (name === undefined) {
    const [points, cells] = kinds.map((arrays) => arrays.filter((array) => !isBookkeeping(array)));
    const candidates = points.length > 0 ? points : cells;
    if (candidates.length === 1) return chosen(candidates[0]);
    if (candidates.length === 0) throw refuse("has no field");
    throw refuse(`has several ${points.length > 0 ? "point" : "cell"} arrays, so the field is ambiguous`);
  }
  const named = (wanted: string): T | undefined => kinds.flat().find((array) => array.name === wanted);
  const whole = named(name);
  if (whole) return chosen(whole);
  if (AXES.includes(name)) return { name, axis: AXES.indexOf(name) };
  const [, stem = name, digits] = /^(.*):(\d+)$/s.exec(name) ?? [];
  const array = named(stem);
  if (!array) throw refuse(`has no array ${quote(name)}`);
  if (Number(digits) < array.width) return { ...chosen(array), component: Number(digits) };
  throw refuse(`${quote(stem)} has no component ${digits}: its last is ${array.width - 1}`);
}

function listing(kinds: readonly (readonly ArrayInfo[])[]): string {
  const lists = kinds.flatMap((arrays, kind) => {
    const names = arrays
      .slice(0, MOST_LISTED)
      .map(({ name, width }) => quote(name) + (width > 1 ? ` (${width} components)` : ""));
    const more = arrays.length > MOST_LISTED ? ` and ${arrays.length - MOST_LISTED} more` : "";
    return arrays.length > 0 ? `${["point", "cell"][kind]} arrays: ${names.join(", ")}${more}` : [];
  });
  if (lists.length === 0) return "It has no arrays. Give --field x, y or z to use a coordinate.";
  return `Give --field with x, y, z or one of its ${lists.join("; or ")}.`;
}

export function componentNames(pointArrays: readonly ArrayInfo[]): string[] {
  return distinct(pointArrays)
    .filter((array) => !isBookkeeping(array) && array.width <= MOST_COMPONENTS)
    .flatMap(({ name, width }) => (width === 1 ? name : Array.from({ length: width }, (_, k) => `${name}:${k}`)));
}

/** The last, unless `--step` names another. */
export function chooseStep(file: string, steps: number, step: number | undefined): number {
  if (step === undefined || step < Math.max(1, steps)) return step ?? Math.max(0, steps - 1);
  const has = steps > 1 ? `the time steps 0 to ${steps - 1}` : "only one time step";
  throw new InputError(file, `has ${has}, so there is no --step ${step}.`);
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
