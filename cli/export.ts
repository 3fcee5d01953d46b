/** `sheaf export`. */
import { exportItem } from "../api/export/index.ts";
import { type Contents, openContents } from "../api/results/contents.ts";
import { InputError } from "../lib/errors.ts";
import { listNames } from "../lib/formats/variables.ts";
import { print, printError } from "./terminal.ts";

interface ExportFlags {
  readonly to?: string;
  readonly overwrite?: boolean;
  readonly crs?: string;
  readonly endpoint?: string;
}

const EXIT_ON = { SIGINT: 130, SIGTERM: 143 };

export async function exportResult(out: string, name: string | undefined, flags: ExportFlags): Promise<void> {
  const { to, endpoint } = flags;
  const contents = await openContents(out, endpoint);
  if (name === undefined && to === undefined) return printContents(out, contents);
  if (name === undefined) {
    throw new InputError(
      out,
      `name what to export, after the result. The choices are: ${listNames(await contents.names())}.`,
    );
  }
  const item = await contents.open(name);
  if (to === undefined)
    throw new InputError("--to", "is missing. Give a file that ends in .csv, .gpkg, .geojson or .tif.");
  // Exiting, unlike dying of the signal, removes the unfinished file.
  for (const [signal, code] of Object.entries(EXIT_ON)) process.once(signal, () => process.exit(code));
  print(`${to}: ${await exportItem(item, { ...flags, to, notice: printError })}`);
}

async function printContents(out: string, contents: Contents): Promise<void> {
  const names = await contents.names();
  if (names.length === 0) printError(`${out} has no tables or arrays.`);
  const width = Math.max(...names.map((name) => name.length));
  for (const name of names) {
    const item = await contents.open(name);
    const about =
      item.kind === "table"
        ? listNames(item.columns.map((column) => column.name))
        : item.variable.dimensions.map((dimension, axis) => `${dimension} ${item.variable.shape[axis]}`).join(" × ");
    print(`${name.padEnd(width)}  ${item.kind}  ${about.replace(/\p{Cc}/gu, " ")}`.trimEnd());
  }
}
