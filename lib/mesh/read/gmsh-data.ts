/** Gmsh's values for elements, which come by tag and in any order. */
import { Growable, type NumberArray } from "../../arrays.ts";
import { decodeNumbers } from "../../formats/dtype.ts";
import type { IdTable } from "../id-table.ts";
import type { CellValue } from "./cell-list.ts";
import { openColumn } from "./column.ts";
import { fieldValues } from "./field.ts";
import type { Files } from "./file.ts";
import type { ElementData } from "./layout.ts";
import { cutRows, readTaggedValues } from "./runs.ts";

const READ_AT_ONCE = 2 ** 20;

/** Goes through all of the data, and keeps that of the elements in `tags`. An element without any gives its nodes none. */
export async function readElementData(
  files: Files,
  sections: readonly ElementData[],
  tags: IdTable,
): Promise<(tag: number) => CellValue> {
  const values = new Growable(Float64Array);
  const [starts, ends] = [new Int32Array(tags.size).fill(-1), new Int32Array(tags.size)];
  const keep = (tag: number, own: Iterable<number>): void => {
    const element = tags.find(tag);
    if (element < 0) return;
    starts[element] = values.length;
    for (const value of own) values.push(value);
    ends[element] = values.length;
  };
  for (const section of sections) {
    if (section.perNode)
      await visitNodeRows(files, section, (tag, rows) => keep(tag, fieldValues(rows, section.components)));
    for (const run of cutRows({ ...section, from: 0, to: section.perNode ? 0 : section.rows }, READ_AT_ONCE)) {
      const pairs = await readTaggedValues(files, run);
      for (let at = 0; at < pairs.length; at += 2) keep(pairs[at], [pairs[at + 1]]);
    }
  }
  return (tag) => {
    const element = tags.find(tag);
    if (!(starts[element] >= 0)) return undefined;
    return ends[element] - starts[element] === 1
      ? values.data[starts[element]]
      : values.data.subarray(starts[element], ends[element]);
  };
}

/** A row is a tag, a count of nodes and their components. In binary the first two are 32-bit, and so fill one double. */
async function visitNodeRows(
  files: Files,
  { column, components, perNode }: ElementData,
  visit: (tag: number, rows: NumberArray) => void,
): Promise<void> {
  const file = files(column.file);
  const { from = 0, to = 0, littleEndian } = perNode ?? {};
  const isBinary = littleEndian !== undefined;
  const [length, lead] = isBinary ? [Math.floor((to - from) / 8), 1] : [column.length, 2];
  for (let done = 0; done < length; ) {
    const end = Math.min(length, done + READ_AT_ONCE);
    const bytes = isBinary && (await file.read(from + 8 * done, from + 8 * end, column.name));
    const words = bytes && decodeNumbers(new Uint8Array(bytes), "int32", littleEndian);
    const numbers = bytes ? decodeNumbers(bytes, "float64", littleEndian) : await openColumn(files, column)(done, end);
    let at = 0;
    for (;;) {
      const [tag, nodes] = words ? [words[2 * at], words[2 * at + 1]] : [numbers[at], numbers[at + 1]];
      const next = at + lead + nodes * components.width;
      if (!(nodes >= 0 && Number.isInteger(nodes) && next <= numbers.length)) break;
      visit(tag, numbers.subarray(at + lead, next));
      at = next;
    }
    if (at === 0) throw file.damaged(`${column.name} has a row with a wrong count of nodes`);
    done += at;
  }
}
