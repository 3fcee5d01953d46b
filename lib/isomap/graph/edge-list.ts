/** Edge lists, in any table. */
import type { Rows } from "../../formats/table/table.ts";
import { isMissing, quote } from "../../formats/text/cells.ts";
import { EdgeBuffer } from "./edge-buffer.ts";
import type { EdgeColumns } from "./edge-columns.ts";
import { type Id, IdTable, idOf } from "./ids.ts";
import type { Edges } from "./types.ts";
import { isListedWeight, type WeightRule, weightProblem } from "./weights.ts";

export interface ListedEdges {
  /** All but those in `twoWay`. */
  readonly edges: Edges;
  /** The rows that say that they may be followed both ways. */
  readonly twoWay?: Edges;
  /** Set if the ends are places in it. */
  readonly ids?: readonly Id[];
}

const ONE_WAY = /^(true|t|yes|y|1(\.0)?|directed|\[.*true.*\])$/i;
const TWO_WAY = /^(false|f|no|n|[02](\.0)?|undirected|mutual|unknown|reversible|alternating)$/i;
/** OpenStreetMap's tag for a street that runs against its drawing. */
const BACKWARD = /^(-1(\.0)?|reversed?)$/i;

/** Numbers the vertices of one or more lists as they come. */
export class EdgeListReader {
  private readonly table = new IdTable();
  private readonly buffer = new EdgeBuffer();
  private readonly twoWay = new EdgeBuffer();

  constructor(private readonly rule: WeightRule) {}

  /** `isTwoWay` holds for the rows of a list that has no column to say so. */
  add(rows: Rows, { source, target, weight, way, costs, isBipartite }: EdgeColumns, isTwoWay = false): void {
    const { buffer, table } = this;
    while (rows.next()) {
      const from = table.numberOf(isBipartite ? `L${idAt(rows, source)}` : idAt(rows, source));
      const to = table.numberOf(isBipartite ? `R${idAt(rows, target)}` : idAt(rows, target));
      if (costs) {
        if (!(rows.number(costs.forward) < 0)) buffer.add(from, to, this.weightAt(rows, weight));
        if (rows.number(costs.reverse) >= 0) buffer.add(to, from, this.weightAt(rows, costs.reverseWeight));
        continue;
      }
      const length = this.weightAt(rows, weight);
      if (way === undefined) {
        (isTwoWay ? this.twoWay : buffer).add(from, to, length);
        continue;
      }
      const word = rows.text(way)?.trim() ?? "";
      if (ONE_WAY.test(word)) buffer.add(from, to, length);
      else if (TWO_WAY.test(word) || isMissing(word)) this.twoWay.add(from, to, length);
      else if (BACKWARD.test(word)) buffer.add(to, from, length);
      else throw rows.error(`${quote(word)} does not say whether the edge is one-way. Write true or false.`, way);
    }
  }

  addVertex(text: string): void {
    this.table.numberOf(idOf(text.trim()));
  }

  finish(): Required<ListedEdges> {
    return { edges: this.buffer.edges(), twoWay: this.twoWay.edges(), ids: this.table.ids };
  }

  private weightAt(rows: Rows, column: number | undefined): number {
    const value = column === undefined ? 1 : rows.number(column);
    if (isListedWeight(value, this.rule)) return value;
    throw rows.error(weightProblem(value), column);
  }
}

export function idAt(rows: Rows, column: number): Id {
  const plain = rows.plainId(column);
  if (plain >= 0) return plain;
  const text = rows.text(column)?.trim();
  if (text) return idOf(text);
  throw rows.error("the vertex is missing. Name it, or remove the row.", column);
}

/** The columns that `EdgeListReader` reads. */
export function fieldsOf({ source, target, weight, way, costs }: EdgeColumns): number[] {
  return [source, target, weight, way, ...Object.values(costs ?? {})].filter((field) => field !== undefined);
}
