/** `--keep` and `--drop`. */

/** A feature's attribute as text, by its place in `Filter.keys`. */
export type ValueOf = (key: number) => string | null | undefined;

export interface Filter {
  /** The attributes that it looks at. */
  readonly keys: readonly string[];
  accepts(value: ValueOf): boolean;
}

const UNSET = new Set(["", "no", "false", "F", "0"]);

export function createFilter(keep: readonly string[] = [], drop: readonly string[] = []): Filter {
  const keyOf = (rule: string): string => rule.split("=", 1)[0];
  const keys = [...new Set([...keep, ...drop].map(keyOf))];
  const matcher = (rule: string): ((value: ValueOf) => boolean) => {
    const key = keys.indexOf(keyOf(rule));
    if (!rule.includes("=")) return (value) => !UNSET.has(value(key) ?? "");
    const wanted = new Set(rule.slice(keys[key].length + 1).split(","));
    return (value) => wanted.has(value(key) ?? "");
  };
  const [keeps, drops] = [keep.map(matcher), drop.map(matcher)];
  return {
    keys,
    accepts: (value) =>
      keys.length === 0 || (keeps.every((matches) => matches(value)) && !drops.some((matches) => matches(value))),
  };
}

/** The column of each key, or −1. Shapefiles and spreadsheets change the case of names, so that may differ. */
export function columnsOf(filter: Filter, names: readonly string[]): number[] {
  return filter.keys.map((key) =>
    names.includes(key) ? names.indexOf(key) : names.findIndex((name) => name.toLowerCase() === key.toLowerCase()),
  );
}
