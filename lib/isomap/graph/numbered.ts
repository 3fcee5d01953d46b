/** Sparse graphs that declare their size: DIMACS, Matrix Market's coordinate form, and SciPy's matrices. */
import { InputError } from "../../errors.ts";
import { type MatrixMarket, readMatrixMarket, sizeRecord } from "../../formats/matrix-market.ts";
import type { SparseMatrix } from "../../formats/sparse.ts";
import { quote } from "../../formats/text/cells.ts";
import { type Head, layoutOf } from "../../formats/text/head.ts";
import type { Records } from "../../formats/text/records.ts";
import { formatCount } from "../../units.ts";
import { EdgeBuffer } from "./edge-buffer.ts";
import type { Span } from "./matrix.ts";
import type { Edges } from "./types.ts";
import { isListedWeight, MOST_VERTICES, type WeightRule, weightProblem } from "./weights.ts";

export type Dimacs = Pick<MatrixMarket, "layout" | "entries" | "sizeLine"> & { readonly vertices: number };

const ARC = 97;

/** The vertices of a matrix of this shape. */
export function verticesOf(name: string, shape: readonly number[]): number {
  const [vertices] = shape;
  if (shape.length !== 2 || shape[1] !== vertices) {
    throw new InputError(
      name,
      `has shape (${shape.join(", ")}), and a matrix of weights is n by n. Save an edge list as CSV or Parquet.`,
    );
  }
  if (vertices >= 1 && vertices <= MOST_VERTICES) return vertices;
  throw new InputError(
    name,
    `has ${formatCount(vertices)} vertices, and may have from 1 to ${formatCount(MOST_VERTICES)}.`,
  );
}

export function describeDimacs(head: Head): Dimacs {
  const records = sizeRecord(head, "c");
  if (records.count !== 4 || records.text(0) !== "p" || records.text(1) !== "sp") {
    throw records.error(
      'a DIMACS graph starts with "p sp VERTICES ARCS". If the file is a plain edge list, name it .txt.',
    );
  }
  const count = records.integer(2, "vertices");
  return {
    layout: layoutOf(head, records.dialect, records.position, records.nextLine),
    vertices: verticesOf(head.name, [count, count]),
    entries: records.integer(3, "entries"),
    sizeLine: records.line,
  };
}

export function readDimacs(records: Records, vertices: number, rule: WeightRule): Edges {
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
    if (records.count !== 4 || records.bytes[records.starts[0]] !== ARC) {
      throw records.error(
        `${quote(records.cells().join(" "))} should be "a SOURCE TARGET WEIGHT". Mend or remove the line.`,
      );
    }
    const source = vertexAt(1, "source");
    const target = vertexAt(2, "target");
    const weight = rule.unweighted ? 1 : records.number(3, "weight");
    if (!isListedWeight(weight, rule)) throw records.error(weightProblem(weight), "weight");
    buffer.add(source, target, weight);
  }
  return buffer.edges();
}

/** An undirected graph needs only one triangle of a symmetric matrix. */
export function readMarketEdges(records: Records, matrix: MatrixMarket, rule: WeightRule, directed: boolean): Edges {
  const buffer = new EdgeBuffer();
  readMatrixMarket(records, matrix, 0, (row, column, value) => {
    const weight = rule.unweighted ? 1 : value;
    if (!isListedWeight(weight, rule)) throw records.error(weightProblem(weight), "value");
    if (directed || !matrix.isSymmetric || row > column) buffer.add(row, column, weight);
  });
  return buffer.edges();
}

export async function readSparseEdges(matrix: SparseMatrix, { from, to }: Span, rule: WeightRule): Promise<Edges> {
  const { rows, columns, values } = await matrix.read(from, to);
  const buffer = new EdgeBuffer();
  for (let e = 0; e < values.length; e++) {
    const weight = rule.unweighted ? 1 : values[e];
    if (!isListedWeight(weight, rule)) {
      throw new InputError(matrix.name, `entry [${rows[e]}, ${columns[e]}]: ${weightProblem(weight)}`);
    }
    buffer.add(rows[e], columns[e], weight);
  }
  return buffer.edges();
}
