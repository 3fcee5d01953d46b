/** The names that a release's manual shows keep working. Defaults, and names that it does not show, may change. */
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createProgram } from "../../cli/program.ts";

const sourceOf = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const pinned = sourceOf("test/cli/surface.txt").trim().split("\n");

function exportsOf(entry, path) {
  const names = [...sourceOf(path).matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) => list.split(","));
  return names.map((name) => `${entry} exports ${name.replace("type ", "").trim()}`);
}

function fieldsOf(path) {
  return [...sourceOf(path).matchAll(/^export interface (\w+).*?^}/gms)].flatMap(([body, name]) =>
    [...body.matchAll(/^ {2}(?:readonly )?(\w+)\??[:(]/gm)].map(([, field]) => `${name}.${field}`),
  );
}

function flagsOf(command) {
  const shared = { "Run options:": "JOB", "Plan options:": "plan JOB" };
  const own = command.options.map(
    ({ long, helpGroupHeading }) => `sheaf ${shared[helpGroupHeading] ?? command.name()} ${long}`,
  );
  return [...own, ...command.commands.flatMap(flagsOf)];
}

test("every pinned export, field and flag is still there", () => {
  const present = new Set([
    ...exportsOf("sheaf", "api/index.ts"),
    ...exportsOf("sheaf/cdk", "cdk/index.ts"),
    ...[
      "api/types.ts",
      "api/plan.ts",
      "cdk/props.ts",
      "functions/runtime/result.ts",
      "functions/runs/status.ts",
    ].flatMap(fieldsOf),
    ...createProgram().commands.flatMap(flagsOf),
  ]);
  expect(pinned.filter((line) => !present.has(line))).toEqual([]);
});

test("only names that the manual shows are pinned", () => {
  const pages = readdirSync(new URL("../../docs", import.meta.url), { recursive: true }).filter((name) =>
    name.endsWith(".md"),
  );
  const words = new Set(
    ["README.md", ...pages.map((page) => `docs/${page}`)].flatMap((page) => sourceOf(page).match(/[\w-]+/g)),
  );
  expect(pinned.filter((line) => !words.has(line.split(/[ .]/).at(-1)))).toEqual([]);
});
