/** What a table's first rows leave open, all its rows decide. They are looked at while they are counted. */

import { tallyObject } from "../table/json-values.ts";
import { type IndexRange, joinRanges, NO_INDICES, widenRange } from "../table/libsvm.ts";
import { addTally, countMarks, ENOUGH_MARKS, type Marks, newTally, type Tally, tallyField } from "./columns.ts";
import type { Records } from "./records.ts";

export interface Questions {
  /** The fields whose kind is open, all keys of JSON Lines, or the indices of LIBSVM. */
  readonly fields: readonly number[] | "keys" | "indices";
  /** Set if the decimal mark is open: the fields of text, which say nothing of it. */
  readonly markBesides?: readonly number[];
}

export interface Findings {
  /** By field, or by key. */
  readonly tallies: Map<number | string, Tally>;
  readonly marks: Marks;
  indices?: IndexRange;
}

const noFindings = (): Findings => ({ tallies: new Map(), marks: { points: 0, commas: 0 } });

/** Counts the records that are left. They are split into fields only while a question needs that. */
export function survey(records: Records, questions: Questions | undefined): { rows: number; findings?: Findings } {
  let rows = 0;
  const findings = questions && noFindings();
  if (findings) {
    const { tallies, marks } = findings;
    const { fields, markBesides } = questions;
    if (typeof fields !== "string") for (const field of fields) tallies.set(field, newTally());
    const ignored = new Set(markBesides);
    const wantsMarks = markBesides !== undefined && mayHoldMarks(records);
    const isOpen = (): boolean => fields.length > 0 || (wantsMarks && marks.points + marks.commas < ENOUGH_MARKS);
    for (; isOpen() && records.next(); rows++) {
      if (records.isUnclosed) continue;
      if (wantsMarks) countMarks(marks, records, ignored);
      if (fields === "keys") tallyObject(tallies, records.text(0));
      else if (fields === "indices") findings.indices = widenRange(findings.indices ?? NO_INDICES, records);
      else for (const field of fields) tallyField(tallies.get(field) as Tally, records, field);
    }
  }
  while (records.skip()) rows++;
  return { rows, findings };
}

function mayHoldMarks({ bytes, dialect }: Records): boolean {
  return bytes.includes(".") || bytes.includes(dialect.delimiter === "," ? '"' : ",");
}

/** Of a file's spans, in order. The line of a span's doubt counts from the span's own. */
export function joinFindings(spans: readonly { readonly line: number; readonly findings?: Findings }[]): Findings {
  const { tallies, marks } = noFindings();
  let indices: IndexRange | undefined;
  for (const { line, findings = noFindings() } of spans) {
    if (findings.indices) indices = joinRanges(indices ?? NO_INDICES, findings.indices);
    for (const [key, tally] of findings.tallies) {
      if (!tallies.has(key)) tallies.set(key, newTally());
      addTally(tallies.get(key) as Tally, tally);
    }
    const { points, commas, doubt } = findings.marks;
    marks.points += points;
    marks.commas += commas;
    marks.doubt ??= doubt && { ...doubt, line: line + doubt.line };
  }
  return { tallies, marks, indices };
}
