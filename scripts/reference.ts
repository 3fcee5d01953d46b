/** Writes `docs/reference.md`. A test fails when they are out of date. */
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { createProgram } from "../cli/program.ts";

const HEADING = `# Command reference

This page is made from the commands' declarations by \`npm run reference\`. In the API and in request files a job's
options have the same names in camel case: \`--max-zoom\` is \`maxZoom\`, and \`--no-normals\` is \`normals: false\`.`;

const cell = (text: string): string => text.replaceAll("|", "\\|");

function optionTable(flags: Command["options"]): string {
  const rows = flags.map((flag) => `| \`${cell(flag.flags)}\` | ${cell(flag.description)} |`);
  return ["| Option | Meaning |", "|---|---|", ...rows].join("\n");
}

export function referencePage(): string {
  const { commands } = createProgram();
  const isShared = (flag: Command["options"][number]): boolean => flag.helpGroupHeading === "Run options:";
  const sections = commands.flatMap((command) => {
    // `plan` has a subcommand for each job, which takes that job's options and these.
    const own =
      command.commands[0]?.options.filter((flag) => flag.helpGroupHeading !== "Job options:") ??
      command.options.filter((flag) => !isShared(flag));
    return [
      `## \`sheaf ${command.name()} ${command.usage()}\``,
      `${command.description().replace(/\.$/, "")}.`,
      ...command.registeredArguments
        .filter((argument) => argument.description)
        .map((argument) => `\`${argument.name()}\`: ${argument.description}.`),
      ...(own.length > 0 ? [optionTable(own)] : []),
    ];
  });
  return `${[HEADING, "## Options of every job and demo", optionTable(commands[0].options.filter(isShared)), ...sections].join("\n\n")}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync("docs/reference.md", referencePage());
}
