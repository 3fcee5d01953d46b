/** A command's options, declared once. Flags, help, types, request checks and the reference page come from here. */

import { isDeepStrictEqual } from "node:util";
import * as z from "zod/mini";
import { InputError } from "../../lib/errors.ts";
import type { FormatName } from "../../lib/formats/detect.ts";

/**
 * Values that other options must have, by their names. A list must hold one of the values. `true` and `false` also
 * stand for an option that is given and one that is left out.
 */
export type Condition = Readonly<Record<string, readonly (string | number | boolean)[]>>;

/** What keeps a flag from having no effect. Neither applies to a value that equals the default. */
interface Ties {
  /** Each of these options that the user has left out takes the first of its values. A list gains it. */
  readonly selects?: Condition;
  /** The run is refused unless this holds, or one of these. */
  readonly needs?: Condition | readonly Condition[];
  /** The default that the other options call for, if any. Those above it in the table have theirs already. */
  implied?(values: Readonly<Record<string, unknown>>): unknown;
  /** The run is refused if every file has one of these formats. */
  readonly idleFor?: readonly FormatName[];
}

/** For an option of one method: giving it selects the method, and giving it with another is refused. */
export function partOf(method: Condition): Ties {
  return { selects: method, needs: method };
}

export interface Option<Value> extends Ties {
  readonly description: string;
  /** Stands for the value in `--help`. A switch has none. */
  readonly placeholder?: string;
  /** Completes "must be …". */
  readonly expects: string;
  readonly default?: Value;
  /** Set if a switch also has the form `--no-name`, whose description this is. */
  readonly negation?: string;
  /** Whether the flag may be given several times, each adding to a list. */
  readonly repeats?: boolean;
  /** Set if the value names files. Returns the paths in a value, which may be none. */
  paths?(value: Value): readonly string[];
  /** Which files count in a folder that such a path names. Default: all. */
  accepts?(path: string): boolean;
  isValid(value: unknown): boolean;
  /** Reads what was typed after the flag. */
  fromText(text: string): unknown;
}

export type OptionTable = Readonly<Record<string, Option<unknown>>>;

/** The options as stages see them. One that has no default may be `undefined`. */
export type Values<Table> = { readonly [Name in keyof Table]: Table[Name] extends Option<infer Value> ? Value : never };

interface About extends Ties {
  readonly description: string;
  readonly placeholder?: string;
}
interface Bounds {
  readonly min?: number;
  readonly max?: number;
  /** An exclusive lower bound. */
  readonly above?: number;
  /** An exclusive upper bound. */
  readonly below?: number;
}
/** An option is `undefined` when left out, unless its declaration has a default. */
type Declared<Value, Declaration> = Option<Declaration extends { default: unknown } ? Value : Value | undefined>;

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const numberFromText = (text: string): unknown => (DECIMAL.test(text.trim()) ? Number(text) : text);
const validator = (schema: z.ZodMiniType) => (value: unknown) => z.safeParse(schema, value).success;

function bounded(
  kind: string,
  base: z.ZodMiniNumber,
  { min, max, above, below }: Bounds,
): Pick<Option<number>, "expects" | "isValid" | "fromText"> {
  const limits = [
    min !== undefined && { check: z.gte(min), words: `at least ${min}` },
    above !== undefined && { check: z.gt(above), words: `above ${above}` },
    max !== undefined && { check: z.lte(max), words: `at most ${max}` },
    below !== undefined && { check: z.lt(below), words: `below ${below}` },
  ].filter((limit) => limit !== false);
  const words =
    min !== undefined && max !== undefined ? `from ${min} to ${max}` : limits.map((limit) => limit.words).join(" and ");
  return {
    expects: `${kind} ${words}`.trim(),
    isValid: validator(base.check(...limits.map((limit) => limit.check))),
    fromText: numberFromText,
  };
}

export function integer<const D extends About & Bounds & { default?: number }>(declared: D): Declared<number, D> {
  return { placeholder: "N", ...declared, ...bounded("a whole number", z.int(), declared) } as Declared<number, D>;
}

export function number<const D extends About & Bounds & { default?: number }>(declared: D): Declared<number, D> {
  return { placeholder: "X", ...declared, ...bounded("a number", z.number(), declared) } as Declared<number, D>;
}

export function choice<const Value extends string | number, const D extends About & { default?: NoInfer<Value> }>(
  values: readonly Value[],
  declared: D,
): Declared<Value, D> {
  return {
    placeholder: values.join("|"),
    ...declared,
    expects: `one of ${values.join(", ")}`,
    isValid: validator(z.literal(values)),
    fromText: (text) => values.find((value) => String(value) === text) ?? text,
  } as Declared<Value, D>;
}

/** `--name`, or `--no-name` if it is on by default. The description says what typing that flag does. */
export function toggle(declared: About & { default?: boolean }): Option<boolean> {
  return { default: false, ...declared, expects: "true or false", isValid: validator(z.boolean()), fromText: String };
}

export function text<const D extends About & { default?: string; pattern?: RegExp; expects?: string }>(
  declared: D,
): Declared<string, D> {
  const schema = declared.pattern ? z.string().check(z.regex(declared.pattern)) : z.string();
  return {
    placeholder: "TEXT",
    expects: "text",
    ...declared,
    isValid: validator(schema),
    fromText: String,
  } as Declared<string, D>;
}

/** A file, folder, glob or `s3://` URL, or else one of the `keywords`. */
export function path<
  const D extends About & { default?: string; keywords?: readonly string[]; accepts?(path: string): boolean },
>(declared: D): Declared<string, D> {
  return {
    ...text({ placeholder: "FILE", expects: "a path", pattern: /./, ...declared }),
    paths: (value: string | undefined) => (value === undefined || declared.keywords?.includes(value) ? [] : [value]),
  } as Declared<string, D>;
}

/** Comma-separated on the command line or, with `repeats`, one item per flag. */
export function list<Item, const D extends About & { default?: readonly NoInfer<Item>[]; repeats?: boolean }>(
  item: Option<Item>,
  declared: D,
): Declared<readonly NonNullable<Item>[], D> {
  return {
    placeholder: declared.repeats ? item.placeholder : "A,B",
    ...declared,
    expects: `a list in which each is ${item.expects}`,
    isValid: (value) => Array.isArray(value) && value.every(item.isValid),
    fromText: (typed) => (declared.repeats ? [typed] : typed.split(",").map((part) => part.trim())).map(item.fromText),
  } as Declared<readonly NonNullable<Item>[], D>;
}

/** The option, or a word such as `auto` in its place. */
export function orWord<Value, const Word extends string>(
  option: Option<Value>,
  word: Word,
): Option<NonNullable<Value> | Word> {
  return {
    ...option,
    default: option.default ?? word,
    placeholder: `${option.placeholder}|${word}`,
    expects: `${option.expects}, or ${word}`,
    isValid: (value) => value === word || option.isValid(value),
    fromText: (typed) => (typed === word ? word : option.fromText(typed)),
  } as Option<NonNullable<Value> | Word>;
}

/** `maxZoom` is `--max-zoom`, and a switch that is on by default is `--no-…`. */
export function flagOf(name: string, option?: Option<unknown>): string {
  return `--${option?.default === true ? "no-" : ""}${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Checks the given options and fills in defaults, in the table's order. Then it applies their ties. */
export function resolveOptions<Table extends OptionTable>(
  table: Table,
  given: Readonly<Record<string, unknown>>,
): Values<Table> {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(table, name));
  if (unknown !== undefined) {
    throw new InputError(unknown, `there is no such option. The options are ${Object.keys(table).join(", ")}.`);
  }
  const entries = Object.entries(table).map(([name, option]) => {
    const value = given[name] ?? option.default;
    if (value !== undefined && !option.isValid(value)) {
      const shown = typeof value === "number" || typeof value === "bigint" ? value : JSON.stringify(value);
      throw new InputError(flagOf(name, option), `must be ${option.expects}, not ${shown}.`);
    }
    return [name, value];
  });
  const values: Record<string, unknown> = Object.fromEntries(entries);
  const changed = Object.keys(table).filter((name) => !isDeepStrictEqual(values[name], table[name].default));
  for (const name of changed) {
    for (const [other, wanted] of Object.entries(table[name].selects ?? {})) {
      const value = values[other];
      const isFree = (given[other] ?? undefined) === undefined;
      if (!isFree || holds(value, wanted)) continue;
      if (Array.isArray(value)) values[other] = [...value, wanted[0]];
      else if (value === table[other].default) values[other] = wanted[0];
    }
  }
  for (const [name, option] of Object.entries(table)) {
    if ((given[name] ?? undefined) === undefined) values[name] = option.implied?.(values) ?? values[name];
  }
  for (const name of changed) checkNeeds(table, name, values);
  return values as Values<Table>;
}

function holds(value: unknown, wanted: Condition[string]): boolean {
  if (wanted.includes(value !== undefined && value !== false)) return true;
  return [value].flat().some((item) => wanted.includes(item as string));
}

function checkNeeds(table: OptionTable, name: string, values: Readonly<Record<string, unknown>>): void {
  const unmet = [table[name].needs ?? {}]
    .flat()
    .map((condition) => Object.entries(condition).filter(([other, wanted]) => !holds(values[other], wanted)));
  if (unmet.some((terms) => terms.length === 0)) return;
  const inWords = ([other, wanted]: [string, Condition[string]]): string => {
    if (typeof wanted[0] === "boolean") return `${wanted[0] ? "with" : "without"} ${flagOf(other)}`;
    return `with ${flagOf(other)} ${wanted.join(", ").replace(/, (?=[^,]*$)/, " or ")}`;
  };
  const ways = unmet.map((terms) => terms.map(inWords).join(" and ")).join(", or ");
  throw new InputError(flagOf(name, table[name]), `has an effect only ${ways}. Change that, or leave it out.`);
}
