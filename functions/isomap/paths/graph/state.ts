/** What reading a graph leaves, in the state and in scratch. */
import type { Table } from "../../../../lib/formats/table/table.ts";
import type { EdgeColumns } from "../../../../lib/isomap/graph/edge-list.ts";
import type { Id } from "../../../../lib/isomap/graph/ids.ts";
import type { DenseMatrix, Span } from "../../../../lib/isomap/graph/matrix.ts";
import type { Numbered } from "../../../../lib/isomap/graph/numbered.ts";
import { type Slot, slot } from "../../../runtime/slots.ts";
import type { InputFile } from "../../../runtime/stage.ts";
import type { TablePart } from "../../../shared/read-tables.ts";
import type { TextPart } from "../../../shared/text.ts";
import type { Search } from "../search.ts";
import type { BlockSolver } from "../state.ts";

export interface GraphFile {
  /** Of a store, any of its files under the store's name. */
  readonly file: InputFile;
  readonly format: { readonly kind: "list"; readonly table: Table } | Numbered | DenseMatrix;
}

export interface ListPiece {
  readonly table: Table;
  readonly columns: EdgeColumns;
  readonly part: TablePart;
}

/** What one task parses: a part of an edge list or many small ones, a run of numbered edges, or a strip of a matrix. */
export type GraphPart =
  | { readonly pieces: readonly ListPiece[] }
  | { readonly text: TextPart; readonly format: Numbered }
  | { readonly strip: Span; readonly format: DenseMatrix };

export interface Scanned {
  readonly directed: boolean;
  /** The input has no weights. */
  readonly isUnweighted: boolean;
  readonly partCount: number;
}

export interface Parsed extends Scanned {
  readonly vertices: number;
  /** Rows of the result. */
  readonly sourceCount: number;
  /** The id of the first vertex, if they are numbered in a row. Otherwise `keys.ids` has them. */
  readonly firstId: number | null;
  readonly solver: "dijkstra" | BlockSolver;
  readonly isSearched: boolean;
}

/** Distinct edges without loops, and weak components. */
export interface Census {
  readonly edges: number;
  readonly components: number;
}

export const keys = {
  files: slot<GraphFile[]>("graph/files"),
  parts: slot<GraphPart[]>("graph/parts"),
  /** All that is done with once the graph or its blocks are built. */
  parsed: "graph/parsed",
  edges: (part: number): string => `graph/parsed/${part}/edges`,
  partIds: (part: number): Slot<readonly Id[]> => slot(`graph/parsed/${part}/ids`),
  /** The vertex of each of a part's ids. */
  partVertices: (part: number): string => `graph/parsed/${part}/vertices`,
  ids: slot<Id[]>("graph/ids"),
  /** The vertex of each row of the result. */
  sources: slot<Uint32Array>("graph/sources"),
  sparse: "graph/sparse",
  search: slot<Search>("graph/search"),
  shuffle: "graph/shuffle",
};
