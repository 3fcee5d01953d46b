/**
 * A result is handed on, so it names an input from its argument down, and never by the machine's folders:
 * `/home/ann/survey/2024/a.csv` is `a.csv` if it was named itself, and `survey/2024/a.csv` if `survey` was named.
 */

/** Pairs of the start of a path as the user typed it, and as it is stored. */
export type Renames = readonly (readonly [typed: string, stored: string])[];

const SEPARATOR = process.platform === "win32" ? /[/\\]+/ : /\/+/;
/** Names that say nothing by themselves. */
const NAMELESS = ["", ".", ".."];

/** `typed` are the arguments that the files were found by. */
export function renamesFor(typed: readonly string[], files: readonly { name: string; argument?: number }[]): Renames {
  const roots = new Set(files.map(({ name, argument }) => rootOf(typed[argument ?? nearest(typed, name)], name)));
  const stored = new Map([...roots].map((root) => [root, lastNames(root, 1)]));
  // Two arguments that end alike keep as many folders as tell them apart.
  for (let depth = 2, hasGrown = true; hasGrown; depth++) {
    const uses = new Map<string, number>();
    for (const name of stored.values()) uses.set(name, (uses.get(name) ?? 0) + 1);
    hasGrown = false;
    for (const [root, name] of stored) {
      if (uses.get(name) === 1) continue;
      stored.set(root, lastNames(root, depth));
      hasGrown ||= stored.get(root) !== name;
    }
  }
  return [...stored].filter(([root, name]) => root !== name);
}

/** The start of a file's name that its argument stands for. Under a glob, or `.`, it ends at the first name found. */
function rootOf(argument: string, name: string): string {
  const path = argument.replace(/[/\\]+$/, "");
  const isPlain = name === path || name.startsWith(`${path}/`);
  if (isPlain && !NAMELESS.includes(path.split(SEPARATOR).at(-1) ?? "")) return path;
  const start = isPlain ? path.length + 1 : sharedLength(argument, name);
  const length = name.slice(start).search(SEPARATOR);
  return length < 0 ? name : name.slice(0, start + length);
}

/** The argument that has most in common with a name. */
function nearest(typed: readonly string[], name: string): number {
  const lengths = typed.map((argument) => sharedLength(argument, name));
  return lengths.reduce((best, length, index) => (length > lengths[best] ? index : best), 0);
}

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** The query of a web address, which may be a signature, is left out. */
function lastNames(path: string, count: number): string {
  const bare = /^https?:\/\//i.test(path) ? path.replace(/[?#].*/s, "") : path;
  const names = bare.split(SEPARATOR).filter((name) => !NAMELESS.includes(name));
  return names.slice(-count).join("/");
}

/** The value of an option that names files. */
export function storedArgument(argument: string): string {
  return lastNames(argument, 1) || ".";
}

/** Rewrites each input's name where it stands in a text. */
export function shorten(text: string, renames: Renames): string {
  const found = renames.filter(([typed]) => text.includes(typed));
  found.sort(([a], [b]) => b.length - a.length);
  return found.reduce((result, [typed, stored]) => result.replaceAll(typed, () => stored), text);
}
