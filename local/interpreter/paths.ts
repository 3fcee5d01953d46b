/** JSONPath with dotted fields, and the templates that use it. */
import type { Template } from "../../workflows/builder/language.ts";

/** An error as Step Functions sees it. */
export class StatesError extends Error {
  constructor(
    override readonly name: string,
    override readonly cause: string = "",
  ) {
    super(`${name}: ${cause}`);
  }
}

const PATH = /^(\$\$?)((?:\.\w+)*)$/;

/** `$` is the state's input and `$$` the context. */
export function select(path: string, input: unknown, context: object = {}): unknown {
  const match = PATH.exec(path);
  if (!match) throw new StatesError("States.Runtime", `${path} is not a path of dotted fields`);
  let value = match[1] === "$" ? input : context;
  for (const field of match[2].split(".").slice(1)) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, field)) {
      throw new StatesError("States.Runtime", `The path ${path} selects nothing`);
    }
    value = (value as Record<string, unknown>)[field];
  }
  return value;
}

export function fill(template: Template, input: unknown, context: object): Record<string, unknown> {
  const entries = Object.entries(template).map(([key, value]) => {
    if (key.endsWith(".$")) return [key.slice(0, -2), select(value as string, input, context)];
    const isTemplate = typeof value === "object" && value !== null && !Array.isArray(value);
    return [key, isTemplate ? fill(value as Template, input, context) : value];
  });
  return Object.fromEntries(entries);
}

/** The input with `value` put at a `ResultPath` of one field. */
export function place(path: string, input: unknown, value: unknown): object {
  const field = /^\$\.(\w+)$/.exec(path)?.[1];
  if (field === undefined) throw new StatesError("States.Runtime", `${path} is not a path of one field`);
  return { ...(input as object), [field]: value };
}
