/** Checks a description of an input that a user wrote or scaled. */
import { type core, safeParse, type ZodMiniType } from "zod/mini";
import { InputError } from "../lib/errors.ts";

const KINDS: Readonly<Record<string, string>> = {
  int: "a whole number",
  array: "a list",
  object: "an object",
  string: "text",
  boolean: "true or false",
};

export function checkDescription<Description>(schema: ZodMiniType<Description>, given: unknown): Description {
  const { data, error } = safeParse(schema, given, { reportInput: true });
  if (!error) return data;
  const issue = error.issues.find(({ code }) => code === "unrecognized_keys") ?? error.issues[0];
  throw new InputError(
    ["description", ...issue.path].join("."),
    `${problemOf(issue)} \`sheaf plan JOB INPUT --json\` shows a description to start from.`,
  );
}

function problemOf(issue: core.$ZodIssue): string {
  if (issue.input === undefined) return "is missing.";
  const must = (what: string): string => {
    const shown = typeof issue.input === "number" ? String(issue.input) : JSON.stringify(issue.input);
    return `must be ${what}, not ${shown.length > 40 ? `${shown.slice(0, 40)}…` : shown}.`;
  };
  switch (issue.code) {
    case "unrecognized_keys":
      return `has "${issue.keys[0]}", which is none of this job's figures.`;
    case "invalid_type":
      return must(KINDS[issue.expected] ?? `a ${issue.expected}`);
    case "invalid_value":
      return must(`one of ${issue.values.join(", ")}`);
    case "too_small":
      return must(
        `${issue.inclusive ? "at least" : "above"} ${issue.minimum}${issue.origin === "array" ? " long" : ""}`,
      );
    case "too_big":
      return must(
        `${issue.inclusive ? "at most" : "below"} ${issue.maximum}${issue.origin === "array" ? " long" : ""}`,
      );
    default:
      return issue.code === "custom" ? issue.message : must("as the job's page describes");
  }
}

/** Figures that are each in range can still overflow together, or contradict each other. */
export function checkFigures(forecasts: readonly object[]): void {
  for (const [name, value] of forecasts.flatMap(Object.entries)) {
    if (typeof value === "number" && !(value >= 0 && value < 1e21))
      throw new InputError(
        "description",
        `its figures give no usable forecast of ${name}. Check their sizes and units.`,
      );
  }
}
