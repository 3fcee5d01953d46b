/** What a terrain run reports: `summary` in `result.json`. Heights and errors are in metres. */
export interface TerrainSummary {
  readonly files: number;
  readonly pixels: number;
  readonly minZoom: number;
  readonly maxZoom: number;
  /** The data's west, south, east and north in degrees. West and east are ±180 if it crosses the antimeridian. */
  readonly bounds: readonly [number, number, number, number];
  /** Over all tiles, so the fill and the geoid count. */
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
}

export interface TerrainLevel {
  readonly zoom: number;
  readonly tiles: number;
  readonly vertices: number;
  readonly triangles: number;
  readonly allowedError: number;
  /** The largest vertical distance from a candidate point to its tile's mesh, before heights are quantized. */
  readonly measuredError: number;
}
