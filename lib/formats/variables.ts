/** Which of a dataset's variables is the data, and which are its coordinates, by the CF conventions. */
import { InputError } from "../errors.ts";
import { type Dataset, isNumeric, type Variable } from "./dataset.ts";

export interface Choice {
  /** The variable that the user named. */
  readonly name?: string;
  /** The flag that names one. Default: `--array`. */
  readonly flag?: string;
  /** The number of dimensions that is wanted. Default, and if no variable has it: the most that any has. */
  readonly rank?: number;
  /** Hears of a choice among several. */
  assume?(sentence: string): void;
}

const LISTED = 30;

export function listNames(names: readonly string[]): string {
  return names.length === 0 ? "none" : names.slice(0, LISTED).join(", ") + (names.length > LISTED ? ", …" : "");
}

/** The names in an attribute such as `coordinates`, or `grid_mapping` with its form `crs: x y`. */
export function namesIn(attribute: unknown): string[] {
  return typeof attribute === "string" ? attribute.split(/[\s:]+/).filter(Boolean) : [];
}

export function chooseVariable(
  file: string,
  dataset: Dataset,
  { name, flag = "--array", rank, assume }: Choice,
): Variable {
  if (dataset.array) {
    if (name !== undefined) throw new InputError(file, `holds one array without a name. Leave out ${flag}.`);
    if (!isNumeric(dataset.array)) throw new InputError(file, "does not hold numbers.");
    return dataset.array;
  }
  const data = dataVariables(dataset);
  const names = (variables: readonly Variable[]): string => listNames(variables.map((variable) => variable.name));
  if (name !== undefined) {
    const path = name.replace(/^\//, "");
    const named = dataset.variables.find((variable) => variable.name === path) ?? dataset.find?.(path);
    if (named && isNumeric(named)) return named;
    const problem = named ? `${name} does not hold numbers` : `has no variable ${name}`;
    throw new InputError(file, `${problem}. Its data variables are: ${names(data)}.`);
  }
  const ranks = data.map(({ shape }) => shape.length);
  const wanted = rank !== undefined && ranks.includes(rank) ? rank : Math.max(0, ...new Set(ranks));
  const fitting = data.filter(({ shape }) => shape.length === wanted);
  if (fitting.length > 1) throw new InputError(file, `has several variables. Give ${flag} one of: ${names(fitting)}.`);
  const [chosen] = fitting;
  if (!chosen)
    throw new InputError(file, `has no data variable of numbers. Its variables are: ${names(dataset.variables)}.`);
  if (data.length > 1) {
    const others = names(data.filter((variable) => variable !== chosen));
    assume?.(
      `The data is ${chosen.name}, the only variable of ${wanted} dimensions. ${flag} chooses another: ${others}.`,
    );
  }
  return chosen;
}

/** Those of numbers that are no coordinate, bounds or grid mapping. */
function dataVariables(dataset: Dataset): Variable[] {
  const helpers = new Set(
    [dataset, ...dataset.variables].flatMap(({ attributes }) =>
      ["coordinates", "bounds", "climatology", "grid_mapping"].flatMap((key) => namesIn(attributes[key])),
    ),
  );
  return dataset.variables.filter((variable) => {
    const own = variable.name.slice(variable.name.lastIndexOf("/") + 1);
    return isNumeric(variable) && !helpers.has(own) && !variable.dimensions.includes(own);
  });
}

/** The other variables of its group and of those above it, without their paths. The nearer of two hides the other. */
export function visibleFrom({ variables }: Dataset, variable: Variable): Variable[] {
  const groupOf = ({ name }: Variable): string => name.slice(0, name.lastIndexOf("/") + 1);
  const named = variables
    .filter((other) => other !== variable && variable.name.startsWith(groupOf(other)))
    .sort((a, b) => groupOf(a).length - groupOf(b).length)
    .map((other) => ({ ...other, name: other.name.slice(groupOf(other).length) }));
  return [...new Map(named.map((other) => [other.name, other])).values()];
}

/** The coordinates that lie along these dimensions alone. Scalars are left out. */
export function coordinatesOf(dataset: Dataset, variable: Variable, grid: readonly string[]): Variable[] {
  const listed = new Set([dataset, ...dataset.variables].flatMap(({ attributes }) => namesIn(attributes.coordinates)));
  const lengthOf = (dimension: string): number => variable.shape[variable.dimensions.indexOf(dimension)];
  return visibleFrom(dataset, variable).filter(
    ({ name, dimensions, shape, dtype }) =>
      dtype !== "other" &&
      (listed.has(name) || dimensions.includes(name)) &&
      dimensions.length > 0 &&
      new Set(dimensions).size === dimensions.length &&
      dimensions.every((dimension, axis) => grid.includes(dimension) && shape[axis] === lengthOf(dimension)),
  );
}

/** The scalar variable whose attributes give the coordinate system. */
export function gridMappingOf(dataset: Dataset, variable: Variable): Variable | undefined {
  const [name] = namesIn(variable.attributes.grid_mapping);
  return visibleFrom(dataset, variable).find((other) => other.name === name && other.shape.every((n) => n === 1));
}
