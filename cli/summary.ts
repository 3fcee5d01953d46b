import { relative } from "node:path";
import { join as quoted } from "shlex";
import { describeRead, type Result } from "../functions/runtime/result.ts";
import { formatNumber, formatSeconds } from "../lib/units.ts";
import { print, printError, printJson } from "./terminal.ts";

interface Context {
  readonly out: string;
  readonly endpoint?: string;
  readonly json: boolean;
  readonly seconds: number;
  /** The command's. */
  readonly listing?: string;
}

const LONGEST_LIST = 12;
const MOST_FILES = 5;

export function printResult(result: Result, { out, endpoint, json, seconds, listing }: Context): void {
  const { inputs } = result;
  printError(`read: ${describeRead(inputs, MOST_FILES)}`);
  for (const { name, reason } of inputs.skipped.slice(0, MOST_FILES)) printError(`skipped: ${name}: ${reason}`);
  if (inputs.skipped.length > MOST_FILES) printError("skipped: more files, which result.json names");
  for (const sentence of result.assumed) printError(`assumed: ${sentence}`);
  for (const warning of result.warnings) printError(`warning: ${warning}`);
  if (json) {
    printJson(result);
    return;
  }
  const rows = Object.entries(result.summary).flatMap(([name, value]) => {
    const text = inOneLine(value);
    return text ? [{ name, text }] : [];
  });
  const width = Math.max(...rows.map((row) => row.name.length));
  print(`\n${result.job} finished in ${formatSeconds(seconds)}`);
  for (const { name, text } of rows) print(`  ${name.padEnd(width)}  ${text}`);
  const listed = Object.entries(result.summary).find(([name]) => name === listing);
  if (listed) printRows(...listed);
  print(`\nTo see it:  ${commandLine("view", out, ...(endpoint ? ["--endpoint", endpoint] : []))}`);
}

function printRows(title: string, rows: readonly object[]): void {
  // Whole numbers may be ids, which are copied, so they get no separators.
  const cellOf = (value: unknown): string => (Number.isSafeInteger(value) ? String(value) : (inOneLine(value) ?? "-"));
  const cells = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(cellOf))];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((line) => line[column].length)));
  print(`\n  ${title}`);
  for (const line of cells) print(`  ${line.map((cell, column) => cell.padStart(widths[column])).join("  ")}`);
}

/** `undefined` for what nests deeper, which the report shows as a table. */
function inOneLine(value: unknown): string | undefined {
  if (value === null) return undefined;
  if (typeof value !== "object") return typeof value === "number" ? formatNumber(value, 6) : String(value);
  const entries = Object.entries(value);
  if (entries.some(([, member]) => typeof member === "object" && member !== null)) return undefined;
  const parts = entries.map(
    ([key, member]) => `${Array.isArray(value) ? "" : `${key} `}${inOneLine(member) ?? "none"}`,
  );
  return [
    ...parts.slice(0, LONGEST_LIST),
    ...(parts.length > LONGEST_LIST ? [`and ${parts.length - LONGEST_LIST} more`] : []),
  ].join(", ");
}

/** A command that the user can paste into a shell, calling Sheaf as it was called now. */
export function commandLine(...words: string[]): string {
  const script = process.argv[1];
  const program = script.endsWith("cli.js") ? ["node", relative(process.cwd(), script)] : ["sheaf"];
  return quoted([...program, ...words]);
}
