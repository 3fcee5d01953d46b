/** Matrix Market and DIMACS: a header that declares the size, and then an edge a line between vertices 1 to n. */
import { InputError } from "../../errors.ts";
import { quote } from "../../formats/text/cells.ts";
import { type Head, layoutOf } from "../../formats/text/head.ts";
import type { TextLayout } from "../../formats/text/parts.ts";
import { Records } from "../../formats/text/records.ts";
import { formatCount } from "../../units.ts";
import { EdgeBuffer } from "./edge-buffer.ts";
import type { Edges } from "./types.ts";
import { isListedWeight, MOST_VERTICES, type WeightRule, weightProblem } from "./weights.ts";

export interface Numbered {
  readonly kind: "matrix-market" | "dimacs";
  readonly layout: TextLayout;
  readonly vertices: number;
  readonly entries: number;
  /** The line that declares those two. */
  readonly sizeLine: number;
  readonly directed: boolean;
  readonly hasWeights: boolean;
}

const BANNER = /^\s*%%?MatrixMarket[^\S\n]+(.*)/i;
const ARC = 97;

const topOf = ({ bytes, start }: Head): string => bytes.toString("latin1", start, start + 2 ** 16);

export function describeMatrixMarket(head: Head): Numbered {
  const refuse = (problem: string): InputError => new InputError(head.name, `line 1 ${problem}`);
  const banner = BANNER.exec(topOf(head).slice(0, 200))?.[1];
  if (banner === undefined)
    throw refuse("must start with %%MatrixMarket. If the file is a plain edge list, name it .txt.");
  const [object, format, field, symmetry] = banner.trim().toLowerCase().split(/\s+/);
  if (object !== "matrix" || format !== "coordinate") {
    throw refuse(`declares ${quote(banner.trim())}, not a matrix in coordinate form. Save a dense matrix as .npy.`);
  }
  if (!["real", "double", "integer", "pattern"].includes(field) || !["general", "symmetric"].includes(symmetry)) {
    throw refuse(`declares ${quote(banner.trim())}. A graph is real, integer or pattern, and general or symmetric.`);
  }
  const records = sizeRecord(head, "%");
  if (records.count !== 3)
    throw records.error("this should be the counts of rows, columns and entries. Mend the header.");
  const [rows, columns] = [records.integer(0, "rows"), records.integer(1, "columns")];
  if (rows !== columns) throw records.error(`the matrix is ${rows} by ${columns}, and that of a graph is square.`);
  return {
    kind: "matrix-market",
    ...sizeOf(head, records, 1),
    directed: symmetry === "general",
    hasWeights: field !== "pattern",
  };
}

export function describeDimacs(head: Head): Numbered {
  const records = sizeRecord(head, "c");
  if (records.count !== 4 || records.text(0) !== "p" || records.text(1) !== "sp") {
    throw records.error(
      'a DIMACS graph starts with "p sp VERTICES ARCS". If the file is a plain edge list, name it .txt.',
    );
  }
  return { kind: "dimacs", ...sizeOf(head, records, 2), directed: true, hasWeights: true };
}

function sizeRecord(head: Head, comments: string): Records {
  const records = new Records(head.name, head.bytes, { delimiter: " ", comments }, head.start);
  if (records.next()) return records;
  throw new InputError(
    head.name,
    "has no line with the graph's size near its top. It may be cut short: fetch it again.",
  );
}

function sizeOf(
  head: Head,
  records: Records,
  field: number,
): Pick<Numbered, "layout" | "vertices" | "entries" | "sizeLine"> {
  const [vertices, entries] = [records.integer(field, "vertices"), records.integer(field + 1, "entries")];
  if (vertices < 1 || vertices > MOST_VERTICES) {
    throw records.error(`the graph has ${vertices} vertices, and may have from 1 to ${formatCount(MOST_VERTICES)}.`);
  }
  const layout = layoutOf(head, records.dialect, records.position, records.nextLine);
  return { layout, vertices, entries, sizeLine: records.line };
}

export function checkEntries(name: string, { entries, sizeLine }: Numbered, found: number): void {
  if (found === entries) return;
  const advice =
    found < entries ? "The file may be cut short: fetch it again" : "Mend the count, or remove the extra lines";
  throw new InputError(
    name,
    `line ${sizeLine} declares ${formatCount(entries)} entries, but ${formatCount(found)} follow. ${advice}.`,
  );
}

export function readNumbered(records: Records, { kind, vertices, hasWeights }: Numbered, rule: WeightRule): Edges {
  const first = kind === "dimacs" ? 1 : 0;
  const width = first + (hasWeights ? 3 : 2);
  const shape = `${first ? "a " : ""}SOURCE TARGET${hasWeights ? " WEIGHT" : ""}`;
  const vertexAt = (field: number, column: string): number => {
    const vertex = records.integer(field, column);
    if (vertex >= 1 && vertex <= vertices) return vertex - 1;
    throw records.error(
      `vertex ${vertex} is out of range: they run from 1 to ${vertices}. Mend it, or the header.`,
      column,
    );
  };
  const buffer = new EdgeBuffer();
  while (records.next()) {
    if (records.count !== width || (first && records.bytes[records.starts[0]] !== ARC)) {
      throw records.error(`${quote(records.cells().join(" "))} should be "${shape}". Mend or remove the line.`);
    }
    const [source, target] = [vertexAt(first, "source"), vertexAt(first + 1, "target")];
    const weight = hasWeights && !rule.unweighted ? records.number(first + 2, "weight") : 1;
    if (!isListedWeight(weight, rule)) throw records.error(weightProblem(weight), "weight");
    buffer.add(source, target, weight);
  }
  return buffer.edges();
}
