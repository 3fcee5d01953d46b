/** What reading a graph leaves, in the state and in scratch. */
import type { GraphFormat } from "../../../../lib/isomap/graph/formats.ts";
import type { Span } from "../../../../lib/isomap/graph/matrix.ts";
import type { InputFile } from "../../../runtime/stage.ts";
import type { TextPart } from "../../../shared/text.ts";
import type { BlockSolver } from "../state.ts";

export interface GraphFile {
  readonly file: InputFile;
  readonly format: GraphFormat;
}

/** What one task parses: a run of text, a row group of Parquet, or a strip of a matrix. */
export interface GraphPart extends GraphFile {
  readonly index: number;
  readonly text?: TextPart;
  readonly group?: number;
  readonly strip?: Span;
}

export interface Scanned {
  readonly directed: boolean;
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
  files: "graph/files",
  parts: "graph/parts",
  /** All that is done with once the graph or its blocks are built. */
  parsed: "graph/parsed",
  edges: (part: number): string => `graph/parsed/${part}/edges`,
  partIds: (part: number): string => `graph/parsed/${part}/ids`,
  /** The vertex of each of a part's ids. */
  partVertices: (part: number): string => `graph/parsed/${part}/vertices`,
  ids: "graph/ids",
  /** The vertex of each row of the result. */
  sources: "graph/sources",
  sparse: "graph/sparse",
  search: "graph/search",
  shuffle: "graph/shuffle",
};
