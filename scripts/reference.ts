/**
 * Writes `docs/reference.md` and the table of formats in `docs/inputs.md`.
 * A test fails when they are out of date.
 */

import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { createProgram } from "../cli/program.ts";
import { commandNames, findCommand } from "../functions/commands.ts";
import { FORMATS, type FormatName } from "../lib/formats/detect.ts";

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

/** The page with the table under its marker made anew. */
export function withFormats(page: string): string {
  const code = (text: string): string => `\`${text}\``;
  const rows = (Object.keys(FORMATS) as FormatName[]).flatMap((name) => {
    const { title, endings, sideFiles = [] } = FORMATS[name];
    const takers = commandNames.filter((command) => findCommand(command).inputs.formats?.includes(name));
    if (takers.length === 0) return [];
    const jobs = takers.map(
      (job) => code(job) + (findCommand(job).inputs.accepts(`a${endings[0]}`) ? "" : " (if named)"),
    );
    const sides = sideFiles.filter((side) => !side.endsWith(".gz")).map((side) => code(side.slice(1)));
    const label = title.replace(/^(an? )?(.)/, (_, _article, first) => first.toUpperCase());
    return [[label, endings.map(code).join(", "), sides.join(", "), jobs.join(", ")]];
  });
  const table = alignedTable(["Format", "Endings", "Side files", "Read by"], rows);
  return page.replace(/(?<=detect\.ts\. -->\n\n)(\|.*\n)+/, () => table);
}

/** As the formatter would leave it. */
function alignedTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  const lines = [header, widths.map((width) => "-".repeat(width)), ...rows];
  return lines.map((cells) => `| ${cells.map((text, column) => text.padEnd(widths[column])).join(" | ")} |\n`).join("");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync("docs/reference.md", referencePage());
  writeFileSync("docs/inputs.md", withFormats(readFileSync("docs/inputs.md", "utf8")));
}
