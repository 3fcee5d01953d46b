/** Which features are used, and which of their attributes are carried. */
import { type Attribute, asAttribute, KIND, kindOf } from "../attributes.ts";
import { BLOCK_KEYS, boundsBlock } from "./blocks.ts";

/** A feature's attribute, by its place in `Filter.keys`. Undefined if the feature does not have it at all. */
export type ValueOf = (key: number) => unknown;

export interface Rules {
  readonly keep?: readonly string[];
  readonly drop?: readonly string[];
  readonly also?: readonly string[];
  /** Whether `--preset blocks` stands for `keep`. */
  readonly isBlocks?: boolean;
  readonly carry?: readonly string[];
  /** Further attributes that the reader wants. */
  readonly reads?: readonly string[];
}

export type Test = (value: ValueOf) => boolean;

/** The parts of a line that are used, as fractions of its length. */
export type Stretches = readonly (readonly [from: number, to: number])[];

const UNSET = /^(|no?|f|false|na|nan|null|none|[+-]?0+(\.0*)?)$/i;

/** The tags that tell OpenStreetMap's areas from its lines. Its reader needs them among the keys. */
export const AREA_KEYS = ["type", "area", "highway", "railway", "barrier", "waterway"];

export const keyOfRule = (rule: string): string => rule.split("=", 1)[0].trim();

export class Filter {
  /** The attributes that it looks at. The carried ones come first. */
  readonly keys: readonly string[];
  /** For each key, the `KIND`s met so far. It is 0 while no feature has had the key. */
  readonly found: number[];
  /** How many features it has been asked about. */
  asked = 0;
  private readonly carried: number;
  private readonly isKept: Test;
  private readonly isAdded: Test;
  private readonly isDropped: Test;

  constructor(private readonly rules: Rules = {}) {
    const { keep = [], drop = [], also = [], carry = [], reads = [], isBlocks } = rules;
    const ruled = [...keep, ...drop, ...also].map(keyOfRule);
    this.keys = [...new Set([...carry, ...ruled, ...(isBlocks ? BLOCK_KEYS : []), ...reads])];
    this.found = this.keys.map(() => 0);
    this.carried = new Set(carry).size;
    const [keeps, adds, drops] = [keep, also, drop].map((list) => list.map((rule) => this.matcher(rule)));
    this.isKept = isBlocks ? boundsBlock((rule) => this.matcher(rule)) : (value) => keeps.every((test) => test(value));
    this.isAdded = (value) => adds.some((test) => test(value));
    this.isDropped = (value) => drops.some((test) => test(value));
  }

  /** Whether it may leave out a feature. */
  get hasRules(): boolean {
    const { keep, drop, isBlocks } = this.rules;
    return Boolean(keep?.length || drop?.length || isBlocks);
  }

  /** Whether the feature is used or, if one of its attributes holds only `between` two fractions, where. */
  select(value: ValueOf): boolean | Stretches {
    this.asked++;
    if (this.keys.length === 0) return true;
    const values = this.keys.map((_, key) => value(key));
    let limits: number[] | undefined;
    for (let key = 0; key < values.length; key++) {
      const own = values[key];
      if (own !== undefined) this.found[key] |= KIND.present;
      if (typeof own === "string" && own[0] === "[") values[key] = listIn(own);
      const list = values[key];
      if (Array.isArray(list) && list.some(betweenOf))
        limits = [...(limits ?? [0, 1]), ...list.flatMap((item) => betweenOf(item) ?? [])];
    }
    return limits ? this.stretchesOf(values, limits) : this.accepts((key) => values[key]);
  }

  /** The preset takes no relation of OpenStreetMap. */
  selectRelation(value: ValueOf): boolean {
    return this.select(value) === true && (!this.rules.isBlocks || this.isAdded(value));
  }

  /** Undefined if nothing is carried. */
  carry(value: ValueOf): Attribute[] | undefined {
    if (this.carried === 0) return undefined;
    const values: Attribute[] = [];
    for (let key = 0; key < this.carried; key++) {
      values.push(asAttribute(value(key)));
      this.found[key] |= kindOf(values[key]);
    }
    return values;
  }

  /** The test of `KEY` or `KEY=V,…`. */
  matcher(rule: string): Test {
    const key = this.keys.indexOf(keyOfRule(rule));
    if (!rule.includes("=")) return (value) => holds(value(key), (text) => !UNSET.test(text));
    const listed = rule.slice(rule.indexOf("=") + 1).split(",");
    const wanted = new Set(listed.map((text) => text.trim()));
    return (value) => holds(value(key), (text) => wanted.has(text));
  }

  private accepts(value: ValueOf): boolean {
    return (this.isKept(value) || this.isAdded(value)) && !this.isDropped(value);
  }

  private stretchesOf(values: readonly unknown[], limits: readonly number[]): boolean | Stretches {
    const sorted = [...new Set(limits)].filter((limit) => limit >= 0 && limit <= 1).sort((a, b) => a - b);
    const stretches: [number, number][] = [];
    for (let i = 1; i < sorted.length; i++) {
      const [from, to] = [sorted[i - 1], sorted[i]];
      const holdsHere = (item: unknown): boolean => {
        const [start, end] = betweenOf(item) ?? [0, 1];
        return start <= from && to <= end;
      };
      const here = values.map((value) => (Array.isArray(value) ? value.filter(holdsHere) : value));
      if (!this.accepts((key) => here[key])) continue;
      const last = stretches.at(-1);
      if (last?.[1] === from) last[1] = to;
      else stretches.push([from, to]);
    }
    if (stretches.length === 0) return false;
    return stretches[0][1] - stretches[0][0] === 1 || stretches;
  }
}

function betweenOf(item: unknown): readonly number[] | undefined {
  const between = (item as { between?: unknown } | null)?.between;
  return Array.isArray(between) && between.length === 2 ? between : undefined;
}

/** Formats that have no lists hold them as JSON, or as Python prints them. */
function listIn(text: string): unknown {
  for (const json of [
    text,
    text
      .replaceAll("'", '"')
      .replace(/\b(True|False)\b/g, '"$1"')
      .replace(/\b(None|nan)\b/g, "null"),
  ]) {
    try {
      return JSON.parse(json);
    } catch {}
  }
  return text;
}

/** Whether the value passes as text or, for a list or a struct, any value in it does. */
function holds(value: unknown, test: (text: string) => boolean): boolean {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array)
    return test(String(asAttribute(value) ?? "").trim());
  return Object.entries(value).some(([name, inner]) => name !== "between" && holds(inner, test));
}

/** The place of a name, or −1. Shapefiles and spreadsheets change the case of names, so that may differ. */
export function columnOf(key: string, names: readonly string[]): number {
  const exact = names.indexOf(key);
  return exact >= 0 ? exact : names.findIndex((name) => name.trim().toLowerCase() === key.toLowerCase());
}

export function columnsOf({ keys }: Filter, names: readonly string[]): number[] {
  return keys.map((key) => columnOf(key, names));
}
