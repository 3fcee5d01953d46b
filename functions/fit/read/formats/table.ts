/**
 * A text table as an array of row and column. Text cannot be read by value, so `inspect` parses it once into parts of
 * doubles in scratch, and later stages read those by range.
 */

import { bytesOf, upperBound, viewAs } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import type { Dense, Variable } from "../../../../lib/formats/dataset.ts";
import { estimateTextBytes, type Head, readHead } from "../../../../lib/formats/text/head.ts";
import { cutStream } from "../../../../lib/formats/text/parts.ts";
import { Records } from "../../../../lib/formats/text/records.ts";
import { streamText } from "../../../../lib/formats/text/stream.ts";
import { sniffTable, type Table } from "../../../../lib/formats/text/table.ts";
import type { Source } from "../../../../lib/source.ts";
import { formatBytes } from "../../../../lib/units.ts";
import { type Slot, slot } from "../../../runtime/slots.ts";
import type { Scratch } from "../../../runtime/stage.ts";
import { tableHints } from "../../../shared/text-options.ts";
import type { Access, Contents } from "./contents.ts";

const indexOf = (key: string): Slot<Parsed> => slot(`${key}/index`);

interface Parsed {
  readonly columns: number;
  readonly labels?: readonly string[];
  /** Part p holds the values from `firsts[p]` up to `firsts[p + 1]`, in C order. */
  readonly firsts: readonly number[];
  readonly warnings: readonly string[];
}

const SUMMARY_ROW = /^((grand |sub)?totals?|sum|mean|average|median):?$/i;
const PART_BYTES = 2 ** 23;
/** What one Lambda parses well inside its 15 minutes. */
const CLOUD_BYTES = 4e9;

export async function tableContents(source: Source, member: number, access: Access): Promise<Contents> {
  const { scratch } = access;
  const key = `input/tables/${member}`;
  const { columns, labels, firsts, warnings } =
    scratch && !access.parses ? await scratch.load(indexOf(key)) : await parse(source, key, access);
  const open = async (): Promise<Dense> => ({
    read: (first, count) => readParts(scratch as Scratch, key, firsts, first, count),
  });
  const common = { attributes: {}, open };
  const shape = [firsts[firsts.length - 1] / columns, columns];
  const variables: Variable[] = labels
    ? [
        {
          ...common,
          name: "column",
          dimensions: ["column"],
          shape: [columns],
          dtype: "string",
          readText: async () => [...labels],
        },
      ]
    : [];
  return {
    ...{ format: "csv", attributes: {}, runDimension: "row", variables, warnings },
    array: { ...common, name: "the table", dimensions: ["row", "column"], shape, dtype: "float64" },
  };
}

async function parse(source: Source, key: string, { options, scratch, inCloud }: Access): Promise<Parsed> {
  if (inCloud && source.size > CLOUD_BYTES) {
    const limit = `in the cloud the limit is ${formatBytes(CLOUD_BYTES)}`;
    throw new InputError(
      source.name,
      `is text, which one function must read, and ${limit}. Save it as .npy or NetCDF.`,
    );
  }
  const head = await readHead(source);
  const table = sniffTable(head, { ...tableHints(options), numberedHeader: true });
  const { names, kinds } = table;
  const isIndex = names?.[0] === "" && kinds[0] === "integer";
  const skipped = kinds[0] === "text" || isIndex ? 1 : 0;
  const columns = kinds.length - skipped;
  if (columns < 1) throw new InputError(source.name, "has no column of numbers. Give a table with a row for each run.");
  const notice = `${source.name}: the first column has no name and holds whole numbers, so it was skipped as row numbers.`;
  const described = {
    columns,
    labels: names?.slice(skipped),
    warnings: [...table.warnings, ...(isIndex ? [notice] : [])],
  };
  if (!scratch) return { ...described, firsts: [0, columns * estimateRows(source, head, table)] };
  const firsts = [0];
  for await (const { text, span } of cutStream(
    source.name,
    (await streamText(source)).chunks,
    table.layout,
    PART_BYTES,
  )) {
    const values = parseRows(
      new Records(source.name, text, table.layout.dialect, 0, span.line),
      table,
      skipped,
      span.rows,
    );
    await scratch.write(`${key}/${firsts.length - 1}`, bytesOf(values));
    firsts.push(firsts[firsts.length - 1] + values.length);
  }
  const parsed = { ...described, firsts };
  await scratch.save(indexOf(key), parsed);
  return parsed;
}

function parseRows(records: Records, { names, kinds }: Table, skipped: number, rows: number): Float64Array {
  const titles = kinds.map((_, field) => names?.[field] || String(field + 1));
  // Every field takes a byte, so a ragged table is refused before it fills this.
  const values = new Float64Array(Math.min(rows * (kinds.length - skipped), records.bytes.length + 1));
  for (let at = 0; records.next(); ) {
    records.expect(kinds.length);
    if (skipped > 0 && SUMMARY_ROW.test(records.text(0))) {
      throw records.error(
        `"${records.text(0)}" names a summary, which would be fitted as a run. Remove the line, or rename it.`,
      );
    }
    for (let field = skipped; field < kinds.length; field++) values[at++] = records.number(field, titles[field]);
  }
  return values;
}

function estimateRows(source: Source, head: Head, { layout }: Table): number {
  const records = new Records(head.name, head.bytes, layout.dialect, layout.start);
  let rows = 0;
  while (records.skip()) rows++;
  const length = estimateTextBytes(source.size, head);
  return head.isWhole ? rows : Math.max(rows, Math.round((rows * length) / head.bytes.length));
}

async function readParts(
  scratch: Scratch,
  key: string,
  firsts: readonly number[],
  first: number,
  count: number,
): Promise<Float64Array> {
  const values = new Float64Array(count);
  for (let at = first, part = upperBound(firsts, first) - 1; at < first + count; at = firsts[++part]) {
    const end = Math.min(first + count, firsts[part + 1]);
    const bytes = await scratch.read(`${key}/${part}`, 8 * (at - firsts[part]), 8 * (end - firsts[part]));
    values.set(viewAs(Float64Array, bytes), at - first);
  }
  return values;
}
