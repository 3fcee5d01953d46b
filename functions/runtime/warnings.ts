/** Warnings travel in the state, so their number and length are bounded. */
const MOST_WARNINGS = 50;
const LONGEST_WARNING = 800;
const MORE = "There were more warnings than are listed here.";

/** The distinct warnings in order of first appearance. Associative, so it can run in a tree. */
export function mergeWarnings(lists: readonly Iterable<string>[]): string[] {
  const clipped = lists.flatMap((list) =>
    [...list].map((line) => (line.length > LONGEST_WARNING ? `${line.slice(0, LONGEST_WARNING - 1)}…` : line)),
  );
  const distinct = [...new Set(clipped)];
  return distinct.length > MOST_WARNINGS ? [...distinct.slice(0, MOST_WARNINGS), MORE] : distinct;
}
