/** What the report left out, fetched from `sheaf view`. */
import {
  type LabelQuery,
  QUERY_PATH,
  type RowAnswer,
  type RowQuery,
  type WindowQuery,
} from "../../lib/result-queries.ts";

/** Whether the page has the address that `sheaf view` gives it. Anywhere else it makes no request. */
export const isServed =
  /^(127\.0\.0\.1|localhost|\[::1\])$/.test(location.hostname) && /^\/[0-9a-f]{32}\/[^/]+$/.test(location.pathname);

/** For the note of a picture that shows only a part. `things` is a plural, such as "faces". */
export function reachNote(things: string): string {
  return isServed
    ? `The other ${things} are fetched as needed.`
    : `Run sheaf view on the result to reach all ${things}.`;
}

export async function fetchRows<Row = Readonly<Record<string, unknown>>>(
  query: RowQuery,
  signal?: AbortSignal,
): Promise<RowAnswer<Row>> {
  return (await ask("rows", query, signal)).json();
}

export async function fetchWindow(query: WindowQuery, signal?: AbortSignal): Promise<Float64Array> {
  return new Float64Array(await (await ask("window", query, signal)).arrayBuffer());
}

export async function fetchLabels(query: LabelQuery, signal?: AbortSignal): Promise<string[]> {
  return (await ask("labels", query, signal)).json();
}

async function ask(kind: string, query: object, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(`${QUERY_PATH}${kind}?q=${encodeURIComponent(JSON.stringify(query))}`, { signal });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** Runs work of which only the latest matters. Each call aborts the signal of the one before, and drops its outcome. */
export function latestOnly(): <T>(
  work: (signal: AbortSignal) => T | Promise<T>,
  use: (outcome: T) => void,
  fail: (message: string) => void,
) => void {
  let current = new AbortController();
  return (work, use, fail) => {
    current.abort();
    current = new AbortController();
    const { signal } = current;
    const outcome = work(signal);
    if (!(outcome instanceof Promise)) return use(outcome);
    outcome.then(
      (value) => signal.aborted || use(value),
      (error) => signal.aborted || fail(`sheaf view gave no answer. ${error.message}`),
    );
  };
}
