/** What programs and scripts may rely on. A line may be added to the snapshot, and none may leave it. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createProgram } from "../../cli/program.ts";
import { commands } from "../../functions/commands.ts";

const sourceOf = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

function exportsOf(entry, path) {
  const names = [...sourceOf(path).matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) => list.split(","));
  return names.map((name) => `${entry} exports ${name.replace("type ", "").trim()}`);
}

function fieldsOf(path) {
  return [...sourceOf(path).matchAll(/^export interface (\w+).*?^}/gms)].flatMap(([body, name]) =>
    [...body.matchAll(/^ {2}(?:readonly )?(\w+\??)[:(]/gm)].map(([, field]) => `${name}.${field}`),
  );
}

test("the exports, flags, defaults and props are those that were released", async () => {
  const program = createProgram();
  const isJob = (command) => Object.hasOwn(commands, command.name());
  const flags = (command, name = command.name()) => command.options.map(({ flags }) => `sheaf ${name} ${flags}`);
  const common = (command, name) =>
    flags(command, name).filter((_, i) => command.options[i].helpGroupHeading !== "Job options:");
  const lines = [
    ...exportsOf("sheaf", "api/index.ts"),
    ...exportsOf("sheaf/cdk", "cdk/index.ts"),
    ...["api/types.ts", "api/plan.ts", "cdk/props.ts", "functions/runtime/result.ts"].flatMap(fieldsOf),
    ...program.commands.flatMap((command) => {
      if (isJob(command))
        return [...common(command, "JOB"), ...flags(command).filter((line) => !common(command).includes(line))];
      return command.commands.length > 0 ? common(command.commands[0], "plan JOB") : flags(command);
    }),
    ...Object.entries(commands).flatMap(([job, { options }]) =>
      Object.entries(options).flatMap(([name, option]) =>
        option.default === undefined ? [] : `${job}.${name} = ${JSON.stringify(option.default)}`,
      ),
    ),
  ];
  await expect(`${[...new Set(lines)].sort().join("\n")}\n`).toMatchFileSnapshot("surface.txt");
});
