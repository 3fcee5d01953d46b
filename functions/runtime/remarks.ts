/** What tasks tell the user. Remarks travel in the state, so their number and length are bounded. */

export interface Remarks {
  readonly warnings: readonly string[];
  /** A sentence for each guess. */
  readonly assumed: readonly string[];
}

export const NO_REMARKS: Remarks = { warnings: [], assumed: [] };

const MOST_LINES = 50;
const LONGEST_LINE = 800;

/** The distinct lines in order of first appearance. Associative, so it can run in a tree. */
export function mergeRemarks(all: readonly Remarks[]): Remarks {
  const warnings = all.flatMap((remarks) => remarks.warnings);
  const assumed = all.flatMap((remarks) => remarks.assumed);
  return {
    warnings: bounded(warnings, "There were more warnings than are listed here."),
    assumed: bounded(assumed, "More was assumed than is listed here."),
  };
}

function bounded(lines: readonly string[], more: string): string[] {
  const clipped = lines.map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE - 1)}…` : line));
  const distinct = [...new Set(clipped)];
  return distinct.length > MOST_LINES ? [...distinct.slice(0, MOST_LINES), more] : distinct;
}
