/** Sorts a variable's dimensions into runs and grid. */

import { InputError } from "../../errors.ts";
import { type Dataset, MOST_DIMENSIONS, type Variable } from "../../formats/dataset.ts";
import { listNames, visibleFrom } from "../../formats/variables.ts";
import type { Layout } from "./layout.ts";

const MEMBER_DIMENSIONS = ["realization", "member", "ensemble", "run", "number"];

/** Those that count the members of an ensemble, by name or by their coordinate's `standard_name`. */
function memberDimensions(dataset: Dataset, variable: Variable): string[] {
  const { dimensions } = variable;
  const declared = visibleFrom(dataset, variable).filter(
    ({ attributes, shape }) => attributes.standard_name === "realization" && shape.length === 1,
  );
  const names = [...MEMBER_DIMENSIONS, ...declared.map((coordinate) => coordinate.dimensions[0])];
  return [...new Set(names)].filter((name) => dimensions.includes(name));
}

const isLongerThanOne = ({ shape, dimensions }: Variable, dimension: string): boolean =>
  shape[dimensions.indexOf(dimension)] > 1;

/** The dimensions whose blocks of time are pooled. */
export function pooledMembers(dataset: Dataset, variable: Variable): string[] {
  return memberDimensions(dataset, variable).filter((dimension) => isLongerThanOne(variable, dimension));
}

export function defaultRunDimension(file: string, dataset: Dataset, variable: Variable, time?: string): string {
  const { name, dimensions } = variable;
  const present = [...memberDimensions(dataset, variable), ...(time ? [time] : [])];
  const found = present.find((dimension) => isLongerThanOne(variable, dimension)) ?? present[0] ?? "dim_0";
  if (dimensions.includes(found)) return found;
  throw new InputError(
    file,
    `${name} has none of the dimensions ${MEMBER_DIMENSIONS.join(", ")}, time. Name the one that holds the runs with --run-dim. It has: ${listNames(dimensions)}.`,
  );
}

export interface Arrangement {
  readonly pooled: readonly string[];
  /** As typed after `--select`. */
  readonly select: readonly string[];
  /** The first file's grid dimensions, if this is another file. */
  readonly grid?: readonly string[];
}

export function arrange(
  file: string,
  { name, dimensions, shape }: Pick<Variable, "name" | "dimensions" | "shape">,
  { pooled, select, grid }: Arrangement,
): Pick<Layout, "start" | "lengths" | "runAxes" | "gridAxes"> {
  const refuse = (problem: string): InputError => new InputError(file, problem);
  if (shape.length > MOST_DIMENSIONS) throw refuse(`${name} has over ${MOST_DIMENSIONS} dimensions. Merge some.`);
  if (new Set(dimensions).size < dimensions.length) {
    throw refuse(`${name} has one dimension twice (${listNames(dimensions)}). Rename one of them.`);
  }
  const empty = shape.indexOf(0);
  if (empty >= 0) throw refuse(`${name} holds no values: ${dimensions[empty]} has length 0. Leave the file out.`);
  const axisOf = (dimension: string, flag: string): number => {
    if (dimensions.includes(dimension)) return dimensions.indexOf(dimension);
    throw refuse(`${flag} names ${dimension}, but the dimensions of ${name} are: ${listNames(dimensions)}.`);
  };
  const runAxes = [...new Set(pooled.map((dimension) => axisOf(dimension, "--run-dim")))];
  const own = dimensions.filter((dimension) => !pooled.includes(dimension));
  if (grid && (grid.length !== own.length || !own.every((dimension) => grid.includes(dimension)))) {
    throw refuse(
      `its grid has the dimensions ${listNames(own)}, but the first file's has ${listNames(grid)}. Give files of one grid.`,
    );
  }
  const [start, lengths, seen] = [shape.map(() => 0), [...shape], new Set<number>()];
  for (const choice of select) {
    const dimension = choice.slice(0, choice.lastIndexOf("="));
    const [from, to = from + 1] = choice
      .slice(dimension.length + 1)
      .split(":")
      .map(Number);
    const axis = axisOf(dimension, "--select");
    if (seen.has(axis)) throw new InputError("--select", `names ${dimension} twice. Give one range for it.`);
    if (from >= to) throw new InputError("--select", `${choice} is empty: the second index is excluded.`);
    if (to > shape[axis])
      throw refuse(`--select ${choice} is outside ${dimension}, whose indices are 0:${shape[axis]}.`);
    seen.add(axis);
    [start[axis], lengths[axis]] = [from, to - from];
  }
  return { start, lengths, runAxes, gridAxes: (grid ?? own).map((dimension) => dimensions.indexOf(dimension)) };
}
