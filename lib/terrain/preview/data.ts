/** What the last stage hands to the report's script. */
import type { TileJson } from "../layer.ts";
import type { Box, TileAddress } from "./box.ts";

/** Points along each side of an embedded tile's `fills`. */
export const FILL_SIDE = 9;
export const NO_HEIGHT = 65535;

export interface EmbeddedTile extends TileAddress {
  /** The tile as written, less any gzip. */
  readonly base64: string;
  /** The height that it has where there is no data, geoid included: a lattice from corner to corner, in rows from the south. */
  readonly fills: readonly number[];
}

export interface MeshRelief {
  readonly box: Box;
  readonly tiles: readonly EmbeddedTile[];
}

/** Heights of `low` + `step` × a 16-bit code, in rows from the north-west. */
export interface GriddedRelief {
  readonly box: Box;
  readonly zoom: number;
  readonly columns: number;
  readonly rows: number;
  readonly low: number;
  readonly step: number;
  readonly base64: string;
}

export type Relief = MeshRelief | GriddedRelief;

export interface MeshFacts {
  /** Present if no area could be drawn from the deepest level. */
  readonly closeUp?: MeshRelief;
  /** A tile of the deepest level, after its nearest ancestors. */
  readonly lineage: readonly EmbeddedTile[];
  readonly geoid: boolean;
  readonly normals: boolean;
  readonly gzip: boolean;
  readonly lowest: number;
}

export interface TerrainReportData {
  /** The first few of `areaCount` separate areas. */
  readonly areas: readonly Relief[];
  readonly areaCount: number;
  readonly levels: readonly {
    readonly zoom: number;
    readonly tiles: number;
    readonly vertices: number;
    readonly triangles: number;
    readonly allowedError: number;
    readonly measuredError: number;
  }[];
  /** Above sea level. */
  readonly fill: number;
  /** One of these two is set, by the format. */
  readonly meshes?: MeshFacts;
  readonly pictures?: TileJson & { readonly isArchive: boolean };
}
