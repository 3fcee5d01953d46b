/** Answers a report's questions about the tables and arrays of its result, each within a bound. */
import type { ServerResponse } from "node:http";
import * as z from "zod/mini";
import type { Contents } from "../../api/results/contents.ts";
import { bytesOf } from "../../lib/arrays.ts";
import { InputError } from "../../lib/errors.ts";
import { product } from "../../lib/formats/dataset.ts";
import { MOST_ROWS, MOST_WINDOW_VALUES } from "../../lib/result-queries.ts";
import { findRows } from "./rows.ts";

const index = z.int().check(z.gte(0));
const page = {
  name: z.string(),
  from: z.optional(index),
  limit: z.optional(z.int().check(z.gte(1), z.lte(MOST_ROWS))),
};
const value = z.union([z.string(), z.number()]);
const condition = z.union([
  value,
  z.boolean(),
  z.strictObject({ min: z.optional(z.number()), max: z.optional(z.number()) }),
  z.strictObject({ oneOf: z.array(value) }),
  z.strictObject({ contains: z.string() }),
]);
const ROWS = z.strictObject({
  ...page,
  columns: z.optional(z.array(z.string())),
  where: z.optional(z.record(z.string(), condition)),
  box: z.optional(z.tuple([z.number(), z.number(), z.number(), z.number()])),
});
const WINDOW = z.strictObject({ name: z.string(), start: z.array(index), lengths: z.array(index) });
const LABELS = z.strictObject(page);

export async function answerQuery(contents: Contents, kind: string, response: ServerResponse): Promise<void> {
  const question = new URLSearchParams(response.req.url?.replace(/^[^?]*/, "")).get("q") ?? "";
  const send = (type: string, body: string | Uint8Array): void => {
    response.writeHead(200, { "Content-Type": type }).end(body);
  };
  if (kind === "rows") {
    const query = parse(ROWS, question);
    const answer = await findRows(await contents.table(query.name), query, () => response.destroyed);
    return send("application/json", JSON.stringify(answer));
  }
  if (kind === "window") {
    const { name, start, lengths } = parse(WINDOW, question);
    if (product(lengths) > MOST_WINDOW_VALUES)
      throw new InputError(name, `ask for at most ${MOST_WINDOW_VALUES} values.`);
    return send("application/octet-stream", bytesOf(await (await contents.array(name)).window(start, lengths)));
  }
  if (kind !== "labels") throw new InputError(kind, "is no query. Ask for rows, window or labels.");
  const { name, from = 0, limit = MOST_ROWS } = parse(LABELS, question);
  const labels = await (await contents.array(name)).variable.readText?.();
  if (!labels) throw new InputError(name, "holds numbers. Ask for a window.");
  send("application/json", JSON.stringify(labels.slice(from, from + limit)));
}

function parse<Query>(schema: z.ZodMiniType<Query>, question: string): Query {
  try {
    return schema.parse(JSON.parse(question));
  } catch {
    throw new InputError("q", `is no such query in JSON, or asks for over ${MOST_ROWS} rows.`);
  }
}
