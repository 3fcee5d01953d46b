/** Decides which columns are features, which one is the id, and which are carried along. */
import { InputError } from "../../errors.ts";
import { quote } from "../../formats/text/cells.ts";
import { formatCount } from "../../units.ts";
import { describe, Lookup, listNames, type Schema } from "./schema.ts";
import type { ColumnChoice } from "./types.ts";

/** What the user said. */
export interface Wishes {
  readonly columns?: readonly string[];
  readonly id?: string;
  readonly label?: readonly string[];
  readonly trajectory?: string;
}

/** Where a choice's columns are in one file. */
export interface Positions {
  readonly features: readonly number[];
  readonly id?: number;
  readonly labels: readonly number[];
}

const ID_NAME = /^(|id|index|unnamed: 0|__index_level_0__)$/i;
const LABEL_NAME = /^(label|class|target)$/i;

/** `like` is the choice made for the points that these will be compared with. */
export function chooseColumns(schema: Schema, wishes: Wishes, like?: ColumnChoice): ColumnChoice {
  const { names, named } = schema;
  const lookup = new Lookup(schema);
  const [trajectory] = lookup.require("--trajectory", wishes.trajectory);
  const [wishedId] = lookup.require("--id", wishes.id);
  const wished = [...lookup.require("--label", wishes.label), ...(trajectory === undefined ? [] : [trajectory])];
  const detected = names.findIndex((name) => ID_NAME.test(name.trim()));
  let id: number | undefined = wishedId ?? lookup.find(like?.id)[0] ?? (detected < 0 ? undefined : detected);
  const carried = new Set([wishedId, ...wished]);
  const numeric = [...names.keys()].filter(
    (column) => schema.isNumeric[column] && !carried.has(column) && !isReserved(names[column]),
  );
  const features = like
    ? featuresLike(like, lookup, numeric)
    : wishes.columns
      ? lookup.require("--columns", wishes.columns)
      : numeric;
  checkFeatures(schema, features);
  if (like && wishedId === undefined && !named && id !== undefined && features.includes(id)) id = undefined;
  const used = new Set([id, ...features]);
  const labels = [...names.keys()].filter((column) => !used.has(column) || wished.includes(column));
  return {
    named,
    features: features.map((column) => names[column]),
    ...(id !== undefined && { id: names[id] }),
    labels: labels.map((column) => names[column]),
    ...(trajectory !== undefined && { trajectory: names[trajectory] }),
  };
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

function isReserved(name: string): boolean {
  return ID_NAME.test(name.trim()) || LABEL_NAME.test(name.trim());
}

function featuresLike(like: ColumnChoice, lookup: Lookup, numeric: readonly number[]): readonly number[] {
  const { schema } = lookup;
  const same = like.features.flatMap((name) => lookup.find(name));
  if (like.named && schema.named) {
    const lacking = like.features.filter((name) => lookup.find(name).length !== 1);
    if (lacking.length === 0) return same;
    const problem = `lacks the feature${lacking.length > 1 ? "s" : ""} ${listNames(lacking)}: it has ${describe(schema)}`;
    throw new InputError(schema.file, `${problem}. Give it the features of the points that it is compared with.`);
  }
  const carried = new Set([like.id, ...like.labels].flatMap((name) => lookup.find(name)));
  const rest = numeric.filter((column) => !carried.has(column));
  if (rest.length === like.features.length) return same.length === rest.length ? same : rest;
  if (numeric.length === like.features.length) return numeric;
  const counts = `has ${formatCount(numeric.length)} features, but the points that it is compared with have ${formatCount(like.features.length)}`;
  throw new InputError(
    schema.file,
    `${counts} (${listNames(like.features)}). Give it the same features, in that order.`,
  );
}

function checkFeatures(schema: Schema, features: readonly number[]): void {
  if (features.length === 0) {
    const advice = "Name the features with --columns, or check --delimiter and --header";
    throw new InputError(schema.file, `has no numeric feature among its ${describe(schema)}. ${advice}.`);
  }
  const seen = new Set<number>();
  const repeated = features.find((column) => seen.has(column) || !seen.add(column));
  if (repeated !== undefined)
    throw new InputError("--columns", `names ${quote(schema.names[repeated])} twice. Name it once.`);
}
