/** What reading a graph leaves, in the state and in scratch. */

import type { GraphFormat } from "../../../../lib/isomap/graph/formats.ts";
import type { Id } from "../../../../lib/isomap/graph/ids.ts";
import type { Span } from "../../../../lib/isomap/graph/matrix.ts";
import type { Slot } from "../../../runtime/slots.ts";
import { slot } from "../../../runtime/slots.ts";
import type { InputFile } from "../../../runtime/stage.ts";
import type { TextPart } from "../../../shared/text.ts";
import type { Search } from "../search.ts";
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
