import type { MeshOptions } from "../options.ts";
import { rowsPerPart } from "../parts.ts";
import { type InputDescription, isGrid } from "../read/forecast.ts";
import type { Relation } from "../results.ts";
import { partitionsOf } from "../sizes.ts";

export interface MeshDescription extends InputDescription {
  /** Whether tets and vertices are stored in no spatial order, which no header tells. */
  readonly isShuffled?: boolean;
  /** Critical cells for each vertex: near 0 for a smooth field, and 0.7 for pure noise. Default: 0.02. */
  readonly roughness?: number;
}

export interface Shape {
  readonly options: MeshOptions;
  readonly vertices: number;
  readonly tets: number;
  readonly vertexParts: number;
  readonly tetParts: number;
  readonly partitions: number;
  readonly isGrid: boolean;
  readonly isShuffled: boolean;
  readonly criticalCells: number;
  /** How many partitions have a tet, and a vertex, on average. */
  readonly tetCopies: number;
  readonly vertexCopies: number;
  /** The partitions that one borders on. */
  readonly neighbours: number;
}

/** A mesh has about 1.2 edges and 2 triangles for each tet. */
export const ROWS_PER_TET: Readonly<Record<Relation, number>> = {
  VV: 2.4,
  VE: 2.4,
  VF: 6,
  VT: 4,
  EV: 2.4,
  EE: 32,
  EF: 6,
  ET: 6,
  FV: 6,
  FE: 6,
  FF: 27,
  FT: 4,
  TV: 4,
  TE: 6,
  TF: 4,
  TT: 4,
};

export function shapeOf(input: MeshDescription, options: MeshOptions, memoryBytes: number): Shape {
  const { vertices, tets, isShuffled = false, roughness = 0.02 } = input;
  const partitions = partitionsOf(tets, vertices, options, memoryBytes, isGrid(input, options));
  const rows = rowsPerPart(options, memoryBytes);
  const isScattered = isShuffled && options.partitionBy === "id";
  // A cube's halo is one layer on each face that is not the mesh's own.
  const layer = (1 - 1 / Math.cbrt(partitions)) / Math.cbrt(Math.max(1, vertices / partitions));
  const copies = (most: number, layers: number): number =>
    Math.min(partitions, isScattered ? most : Math.min(most, 1 + layers * layer));
  return {
    options,
    vertices,
    tets,
    vertexParts: Math.ceil(vertices / rows),
    tetParts: Math.ceil(tets / rows),
    partitions,
    isGrid: isGrid(input, options),
    isShuffled,
    criticalCells: roughness * vertices,
    tetCopies: copies(4, 3.5),
    vertexCopies: copies(15, 7),
    neighbours: Math.min(partitions - 1, isScattered ? Infinity : 14),
  };
}
