/** What the last stage hands to the report's script. */
import type { Box, TileAddress } from "./box.ts";

export interface EmbeddedTile extends TileAddress {
  /** The tile as written, less any gzip. */
  readonly base64: string;
}

export interface Relief {
  readonly box: Box;
  readonly tiles: readonly EmbeddedTile[];
}

export interface TerrainReportData {
  /** The first few of `areaCount` separate areas. */
  readonly areas: readonly Relief[];
  readonly areaCount: number;
  /** Present if no area could be drawn from the deepest level. */
  readonly closeUp?: Relief;
  /** A tile of the deepest level, after its nearest ancestors. */
  readonly lineage: readonly EmbeddedTile[];
  readonly levels: readonly {
    readonly zoom: number;
    readonly tiles: number;
    readonly vertices: number;
    readonly triangles: number;
    readonly allowedError: number;
    readonly measuredError: number;
  }[];
  readonly fill: number;
  readonly geoid: boolean;
  readonly normals: boolean;
  readonly gzip: boolean;
}
