/** Looks points up in a table of the result, through `sheaf view`. */
import type { RowQuery } from "../../lib/result-queries.ts";
import { formatCount } from "../../lib/units.ts";
import { MOST_MATCHES } from "../kit/search.ts";
import { fetchRows } from "../kit/served.ts";

export interface PointRow extends Readonly<Record<string, unknown>> {
  readonly row: number;
}

export function nameOf({ row, id }: PointRow): string {
  return id === undefined ? `row ${formatCount(row)}` : `${id} · row ${formatCount(row)}`;
}

/** Those with this id, then the one with this row number, and then those whose id holds the text. */
export async function findPoints(
  name: string,
  text: string,
  hasIds: boolean,
  signal: AbortSignal,
): Promise<PointRow[]> {
  const wheres: RowQuery["where"][] = hasIds ? [{ id: text }, { id: { contains: text } }] : [];
  if (/^\d+$/.test(text)) wheres.splice(1, 0, { row: text });
  const answers = await Promise.all(
    wheres.map((where) => fetchRows<PointRow>({ name, where, limit: MOST_MATCHES }, signal)),
  );
  return [...new Map(answers.flatMap(({ rows }) => rows).map((point) => [point.row, point])).values()];
}
