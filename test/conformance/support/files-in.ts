import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** The contents of a file with its side files, or of a store, by path from `folder`. */
export function filesIn(folder, name) {
  const stem = name.replace(/\.\w+$/, ".");
  const paths = readdirSync(folder, { recursive: true }).filter((path) => path !== name && path.startsWith(stem));
  const files = [name, ...paths].filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path))]));
}
