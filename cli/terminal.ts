const hexOf = (control: string): string => control.charCodeAt(0).toString(16).padStart(2, "0");

/** File names and labels may hold escape sequences, which a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, (control) => `\\x${hexOf(control)}`);
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printError(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  // JSON escapes only the first 32 control characters, and some terminals obey the later ones too.
  const text = JSON.stringify(value, null, 2).replace(/[\x7f-\x9f]/g, (control) => `\\u00${hexOf(control)}`);
  process.stdout.write(`${text}\n`);
}

/** Rows as aligned text: the first column to the left and the others, which are figures, to the right. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row: readonly string[]): string =>
    row.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join("  ");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}
