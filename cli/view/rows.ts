/** Finds rows of a table. Row groups that their statistics rule out are not read. */
import { type RowGroup, type StoredTable, valuesOf } from "../../api/results/table.ts";
import { InputError } from "../../lib/errors.ts";
import { boundsOf, geometryOfWkb } from "../../lib/formats/geojson.ts";
import type { Box, Condition, RowAnswer, RowQuery } from "../../lib/result-queries.ts";

const USUAL_LIMIT = 100;
/** An answer ends with the row that passes this much JSON. */
const MOST_CHARACTERS = 2 ** 24;

interface Filter {
  readonly column: string;
  mayHold(group: RowGroup): boolean;
  accepts(value: unknown): boolean;
}

export async function findRows(table: StoredTable, query: RowQuery, isAbandoned: () => boolean): Promise<RowAnswer> {
  const known = table.columns.map(({ name }) => name);
  const { columns = known, where = {}, box, from = 0, limit = USUAL_LIMIT } = query;
  const unknown = [...columns, ...Object.keys(where)].find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(table.name, `has no column ${unknown}.`);
  const filters = Object.entries(where).map(([column, condition]) => valueFilter(column, condition));
  if (box) filters.push(boxFilter(table, box));

  const rows: Record<string, unknown>[] = [];
  let characters = 0;
  for await (const group of table.groups()) {
    if (isAbandoned()) break;
    if (group.firstRow + group.rows <= from || !filters.every((filter) => filter.mayHold(group))) continue;
    const tested = filters.length > 0 ? (await group.read(filters.map(({ column }) => column))).map(valuesOf) : [];
    let shown: ArrayLike<unknown>[] | undefined;
    for (let at = Math.max(0, from - group.firstRow); at < group.rows; at++) {
      if (!filters.every((filter, i) => filter.accepts(tested[i][at]))) continue;
      shown ??= (await group.read(columns)).map(valuesOf);
      const row = Object.fromEntries(shown.map((values, i) => [columns[i], jsonOf(values[at])]));
      rows.push(row);
      characters += JSON.stringify(row).length;
      if (rows.length === limit || characters > MOST_CHARACTERS) return { rows, next: group.firstRow + at + 1 };
    }
  }
  return { rows };
}

function jsonOf(value: unknown): unknown {
  if (value instanceof Uint8Array) return geometryOfWkb(value);
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : (value ?? null);
}

function valueFilter(column: string, condition: Condition): Filter {
  const within = (min: number, max: number) => (group: RowGroup) => overlaps(group.rangeOf(column), min, max);
  if (typeof condition !== "object") return valueFilter(column, { oneOf: [String(condition)] });
  if ("contains" in condition) {
    const text = condition.contains.toLowerCase();
    return {
      column,
      mayHold: () => true,
      accepts: (value) =>
        String(value ?? "")
          .toLowerCase()
          .includes(text),
    };
  }
  if ("oneOf" in condition) {
    const texts = new Set(condition.oneOf.map(String));
    const numbers = condition.oneOf.map(Number);
    const mayHold = within(Math.min(...numbers), Math.max(...numbers));
    return { column, mayHold, accepts: (value) => value !== null && texts.has(String(value)) };
  }
  const { min = -Infinity, max = Infinity } = condition;
  const accepts = (value: unknown): boolean => value !== null && Number(value) >= min && Number(value) <= max;
  return { column, mayHold: within(min, max), accepts };
}

/** True if a bound is NaN, as that of a text is. */
function overlaps([least, greatest]: readonly [number, number], min: number, max: number): boolean {
  return !(least > max || greatest < min);
}

function boxFilter({ name, geometry }: StoredTable, [left, bottom, right, top]: Box): Filter {
  if (!geometry) throw new InputError(name, "has no geometry. Ask for ranges of its columns.");
  const meets = ({ xmin, ymin, xmax, ymax }: ReturnType<typeof boundsOf>): boolean =>
    overlaps([xmin, xmax], left, right) && overlaps([ymin, ymax], bottom, top);
  const { column, boundsColumn } = geometry;
  if (!boundsColumn) {
    return { column, mayHold: () => true, accepts: (wkb) => meets(boundsOf(geometryOfWkb(wkb as Uint8Array))) };
  }
  const mayHold = (group: RowGroup): boolean => {
    const [xmin, ymin, xmax, ymax] = ["xmin", "ymin", "xmax", "ymax"].map((side) =>
      group.rangeOf(`${boundsColumn}.${side}`),
    );
    return meets({ xmin: xmin[0], ymin: ymin[0], xmax: xmax[1], ymax: ymax[1] });
  };
  return { column: boundsColumn, mayHold, accepts: (bounds) => meets(bounds as ReturnType<typeof boundsOf>) };
}
