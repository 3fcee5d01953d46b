/** Decides which columns are features, which one is the id, and which are carried along. */

import { InputError } from "../../errors.ts";
import { quote } from "../../formats/text/cells.ts";
import { formatCount } from "../../units.ts";
import { latitudeAndLongitude } from "./globe.ts";
import { describe, Lookup, listNames, type Schema, type Vector } from "./schema.ts";
import type { ColumnChoice } from "./types.ts";

/** What the user said. */
export interface Wishes {
  readonly columns?: readonly string[];
  readonly id?: string;
  readonly label?: readonly string[];
  readonly trajectory?: string;
  readonly metric?: string;
}

/** Where a choice's columns are in one file. */
export interface Positions {
  readonly features: readonly number[];
  readonly id?: number;
  readonly labels: readonly number[];
}

const ID_NAME = /^(|id|index|row|fid|objectid|unnamed: [\d.]+|\.\.\.1|__index_level_\d+__|.*[\W_]id)$/i;
const CAMEL_CASE_ID = /[a-z\d]I[Dd]$/;
const UNNAMED_INDEX = /^__index_level_\d+__$/;
const LABEL_NAME = /^(labels?|class|target|cluster|fitted)$/i;
const FEWEST_BESIDE_COUNTER = 3;
/** The entries of a longer vector are not carried along as labels. */
const LONGEST_CARRIED_VECTOR = 16;

/** `like` is the choice made for the points that these will be compared with. */
export function chooseColumns(schema: Schema, wishes: Wishes, like?: ColumnChoice): ColumnChoice {
  const { names, named, vectors = [] } = schema;
  const lookup = new Lookup(schema);
  const [trajectory] = lookup.require("--trajectory", wishes.trajectory);
  const [wishedId] = lookup.require("--id", wishes.id);
  const wished = new Set([
    ...lookup.require("--label", wishes.label),
    ...(trajectory === undefined ? [] : [trajectory]),
  ]);
  const entries = new Set(vectors.flatMap(columnsOf));
  const plain = [...names.keys()].filter((column) => !entries.has(column));
  const ids = idColumns(schema, plain);
  const isFree = (column: number): boolean => column !== wishedId && !wished.has(column);
  const numeric = plain.filter(
    (column) =>
      schema.isNumeric[column] && isFree(column) && !ids.includes(column) && !LABEL_NAME.test(names[column].trim()),
  );
  const hasCounter =
    schema.hasCounter && numeric[0] === 0 && (numeric.length > FEWEST_BESIDE_COUNTER || entries.size > 0);
  const candidates = vectors.filter((vector) => !LABEL_NAME.test(vector.name) && columnsOf(vector).some(isFree));
  const detected =
    candidates.length > 0 ? candidates.flatMap(columnsOf).filter(isFree) : numeric.slice(hasCounter ? 1 : 0);
  if (candidates.length > 1 && !wishes.columns && !like) {
    const found = listNames(candidates.map(({ name }) => name));
    throw new InputError(schema.file, `has several columns of vectors (${found}). Choose with --columns.`);
  }
  let features: readonly number[];
  if (like) features = featuresLike(like, lookup, detected, numeric);
  else if (wishes.columns) features = lookup.require("--columns", wishes.columns);
  else features = wishes.metric === "haversine" ? onTheGlobe(schema, detected) : detected;
  checkFeatures(schema, features, wishes);

  const used = new Set(features);
  const unused = [...lookup.find(named || !like?.named ? like?.id : undefined), ...ids, ...(hasCounter ? [0] : [])];
  const id = wishedId ?? unused.find((column) => !used.has(column));
  const dropped = new Set(vectors.filter(({ length }) => length > LONGEST_CARRIED_VECTOR).flatMap(columnsOf));
  const labels = [...names.keys()].filter(
    (column) => wished.has(column) || !(used.has(column) || column === id || dropped.has(column)),
  );
  return {
    named,
    features: features.map((column) => names[column]),
    ...(id !== undefined && { id: names[id] }),
    labels: labels.map((column) => names[column]),
    ...(trajectory !== undefined && { trajectory: names[trajectory] }),
  };
}

/** The schema of a table of distances, in which every column is one but for that which names the rows. */
export function asMatrix(schema: Schema, id: number | undefined): Schema {
  const length = schema.names.length - (id === undefined ? 0 : 1);
  const vectors = [{ name: "distances", from: id === 0 ? 1 : 0, length }];
  return { ...schema, vectors, index: id === undefined ? [] : [id], hasCounter: false };
}

/** The column that names the rows of a table of distances. pandas stores its index last. */
export function matrixIdOf({ names, isNumeric, index }: Schema): number | undefined {
  if (index?.includes(names.length - 1)) return names.length - 1;
  return !isNumeric[0] || ID_NAME.test(names[0].trim()) ? 0 : undefined;
}

function columnsOf({ from, length }: Vector): number[] {
  return Array.from({ length }, (_, at) => from + at);
}

/** An index that has a name comes first, and the others follow in their order. */
function idColumns({ names, index = [] }: Schema, plain: readonly number[]): number[] {
  const isId = (name: string): boolean => ID_NAME.test(name) || CAMEL_CASE_ID.test(name);
  return [
    ...index.filter((column) => !UNNAMED_INDEX.test(names[column])),
    ...plain.filter((column) => isId(names[column].trim())),
  ];
}

function onTheGlobe({ names }: Schema, features: readonly number[]): readonly number[] {
  const found = latitudeAndLongitude(features.map((column) => names[column]));
  return found ? features.filter((_, at) => found.includes(at)) : features;
}

/** Files that are joined have the same columns: by name if both have names, and else by position. */
export function locateColumns(choice: ColumnChoice, first: Schema, schema: Schema): Positions {
  const byName = first.named && schema.named;
  const lookup = new Lookup(byName ? schema : first);
  const isLacking = byName && first.names.some((name) => lookup.find(name).length !== 1);
  if (isLacking || schema.names.length !== first.names.length) {
    const difference = `has ${describe(schema)}, but ${first.file} has ${describe(first)}`;
    throw new InputError(schema.file, `${difference}. Files that are read together need the same columns.`);
  }
  const at = (name: string): number => lookup.find(name)[0];
  return {
    features: choice.features.map(at),
    id: choice.id === undefined ? undefined : at(choice.id),
    labels: choice.labels.map(at),
  };
}

/** The sentence that tells the user which columns were taken for what. */
export function describeChoice({ features, id, labels }: ColumnChoice): string {
  const parts = [`The features are ${listNames(features)}`];
  if (id !== undefined) parts.push(`the id is ${quote(id)}`);
  if (labels.length > 0) parts.push(`the labels are ${listNames(labels)}`);
  return `${parts.join("; ")}. --columns, --id and --label change that.`;
}

/** `detected` would be the features by themselves. `numeric` also has a first column that counts the rows. */
function featuresLike(
  like: ColumnChoice,
  lookup: Lookup,
  detected: readonly number[],
  numeric: readonly number[],
): readonly number[] {
  const { schema } = lookup;
  const same = like.features.flatMap((name) => lookup.find(name));
  if (like.named && schema.named) {
    const lacking = like.features.filter((name) => lookup.find(name).length !== 1);
    if (lacking.length === 0) return same;
    const problem = `lacks the feature${lacking.length > 1 ? "s" : ""} ${listNames(lacking)}: it has ${describe(schema)}`;
    throw new InputError(schema.file, `${problem}. Give it the features of the points that it is compared with.`);
  }
  const carried = new Set([like.id, ...like.labels].flatMap((name) => lookup.find(name)));
  const rest = detected.filter((column) => !carried.has(column));
  if (rest.length === like.features.length) return same.length === rest.length ? same : rest;
  const fitting = [detected, numeric].find(({ length }) => length === like.features.length);
  if (fitting) return fitting;
  const counts = `has ${formatCount(detected.length)} features, but the points that it is compared with have ${formatCount(like.features.length)}`;
  throw new InputError(
    schema.file,
    `${counts} (${listNames(like.features)}). Give it the same features, in that order.`,
  );
}

function checkFeatures(schema: Schema, features: readonly number[], { metric }: Wishes): void {
  if (features.length === 0) {
    const advice = "Name the features with --columns, or check --delimiter and --header";
    throw new InputError(schema.file, `has no numeric feature among its ${describe(schema)}. ${advice}.`);
  }
  if (metric === "haversine" && features.length !== 2) {
    const found = listNames(features.map((column) => schema.names[column]));
    throw new InputError(
      schema.file,
      `--metric haversine needs two features, not ${found}. Give --columns LATITUDE,LONGITUDE.`,
    );
  }
  const seen = new Set<number>();
  const repeated = features.find((column) => seen.has(column) || !seen.add(column));
  if (repeated !== undefined)
    throw new InputError("--columns", `names ${quote(schema.names[repeated])} twice. Name it once.`);
}
