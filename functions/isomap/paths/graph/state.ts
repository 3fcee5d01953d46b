/** What reading a graph leaves, in the state and in scratch. */
import type { MatrixMarket } from "../../../../lib/formats/matrix-market.ts";
import type { Table } from "../../../../lib/formats/table/table.ts";
import type { Declaration } from "../../../../lib/isomap/graph/direction.ts";
import type { Clues, EdgeColumns } from "../../../../lib/isomap/graph/edge-columns.ts";
import type { Id } from "../../../../lib/isomap/graph/ids.ts";
import type { Span } from "../../../../lib/isomap/graph/matrix.ts";
import type { Dimacs } from "../../../../lib/isomap/graph/numbered.ts";
import { type Slot, slot } from "../../../runtime/slots.ts";
import type { InputFile } from "../../../runtime/stage.ts";
import type { TablePart } from "../../../shared/read-tables.ts";
import type { TextPart } from "../../../shared/text.ts";
import type { Search } from "../search.ts";
import type { BlockSolver } from "../state.ts";
import type { PairsSize, Wishes } from "../wishes.ts";

export interface EdgeList {
  readonly kind: "list" | "networkx";
  readonly table: Table;
  readonly clues: Clues;
  readonly declaration?: Declaration;
}

export interface SquareTable {
  readonly kind: "squareTable";
  readonly table: Table;
  readonly vertices: number;
  /** The column that names the rows. */
  readonly labels?: number;
}

export type Market = MatrixMarket & { readonly kind: "market"; readonly vertices: number };
export type NumberedText = Market | (Dimacs & { readonly kind: "dimacs" });

export type GraphFormat =
  | EdgeList
  | SquareTable
  | NumberedText
  | { readonly kind: "graphMl" }
  | { readonly kind: "sparse"; readonly vertices: number; readonly entries: number }
  | { readonly kind: "array"; readonly vertices: number };

export interface GraphFile {
  /** Of a store, any of its files under the store's name. */
  readonly file: InputFile;
  readonly format: GraphFormat;
}

export interface ListPiece {
  readonly kind: EdgeList["kind"];
  readonly table: Table;
  readonly columns: EdgeColumns;
  readonly part: TablePart;
  /** Whether its rows are two-way where other lists say so of each row. */
  readonly isTwoWay: boolean;
}

/** The edges of a part. */
export interface Counted {
  readonly entries: number;
  /** Those of them that say that they are two-way. */
  readonly twoWay: number;
  readonly isSaved: boolean;
}

/** What one task parses. GraphML can only be read in order, so its parts are `parsed` when they are cut. */
export type GraphPart =
  | { readonly pieces: readonly ListPiece[] }
  | { readonly text: TextPart; readonly format: NumberedText }
  | { readonly entries: Span }
  | { readonly strip: Span; readonly vertices: number }
  | { readonly parsed: Counted };

/** A part of a dense matrix that is stored as a table or as text, and the place of its first value. */
export type MatrixPiece = { readonly first: number; readonly count: number } & (
  | { readonly part: TablePart; readonly format: SquareTable }
  | { readonly text: TextPart; readonly format: Market }
);

export interface Scanned {
  /** What the input says of its edges. `byRow` leaves it to each, and `open` to those that are listed both ways. */
  readonly direction: "directed" | "undirected" | "byRow" | "byEdge" | "open";
  /** The input has no weights. */
  readonly isUnweighted: boolean;
  readonly partCount: number;
  /** Each part numbers its own vertices, and has their ids. */
  readonly isListed: boolean;
  readonly isMatrix: boolean;
  /** These two are of a dense matrix, once it is surveyed. */
  readonly zerosAreEdges: boolean;
  readonly matrixArcs: number;
}

export interface Orientation {
  readonly directed: boolean;
  /** A two-way row stands for two arcs. */
  readonly addsReverses: boolean;
}

export interface Parsed extends Scanned, Orientation, Wishes, PairsSize {
  /** Rows of the distances. */
  readonly rowCount: number;
  /** The id of the first vertex, if they are numbered in a row. Otherwise `keys.ids` has them. */
  readonly firstId: number | null;
  readonly solver: "dijkstra" | BlockSolver;
  readonly distancesBy: "rows" | "blocks" | "nothing";
}

/** Distinct edges without loops, and weak components. */
export interface Census {
  readonly edges: number;
  readonly components: number;
}

export const keys = {
  files: slot<GraphFile[]>("graph/files"),
  parts: slot<GraphPart[]>("graph/parts"),
  matrixPieces: slot<MatrixPiece[]>("graph/pieces"),
  /** The values of those pieces, as float64. */
  unpacked: "graph/unpacked",
  /** All that is done with once the graph or its blocks are built. */
  parsed: "graph/parsed",
  edges: (part: number): string => `graph/parsed/${part}/edges`,
  partIds: (part: number): Slot<readonly Id[]> => slot(`graph/parsed/${part}/ids`),
  /** The vertex of each of a part's ids. */
  partVertices: (part: number): string => `graph/parsed/${part}/vertices`,
  ids: slot<Id[]>("graph/ids"),
  /** The vertex of each row of the distances, and the sources of `nearest/`. */
  sources: slot<Uint32Array>("graph/sources"),
  /** These two are the `ChosenEnds` of the pairs. */
  pairSources: slot<Uint32Array>("graph/pair-sources"),
  targets: slot<Uint32Array>("graph/targets"),
  /** The graph in its own order of vertices, and as the solver has it. */
  whole: "graph/whole",
  sparse: "graph/sparse",
  search: slot<Search>("graph/search"),
  shuffle: "graph/shuffle",
};
