/** What a terrain run reports: `summary` in `result.json`. Heights and errors are in metres. */
export interface TerrainSummary {
  readonly files: number;
  readonly pixels: number;
  readonly minZoom: number;
  readonly maxZoom: number;
  /** The data's west, south, east and north in degrees. West and east are ±180 if it crosses the antimeridian. */
  readonly bounds: readonly [number, number, number, number];
  /** Of the ground as the tiles have it, so the geoid counts in a mesh. The fill does not. */
  readonly minHeight: number;
  readonly maxHeight: number;
  readonly tiles: number;
  readonly vertices: number;
  readonly triangles: number;
  readonly bytes: number;
  /** Tiles that reached `maxPoints` before their allowed error. */
  readonly cappedTiles: number;
  /** From `minZoom` to `maxZoom`. */
  readonly levels: readonly TerrainLevel[];
  /** With `update`: what became of the tile files. */
  readonly update?: { readonly written: number; readonly removed: number; readonly kept: number };
}

export interface TerrainLevel {
  readonly zoom: number;
  readonly tiles: number;
  readonly vertices: number;
  readonly triangles: number;
  /** For PNG tiles, the most that rounding moves a height. They have no vertices, triangles or measured error. */
  readonly allowedError: number;
  /** The largest vertical distance from a candidate point to its tile's mesh, before heights are quantized. */
  readonly measuredError: number;
}
