/** `layer.json`, which tells Cesium how the tiles are laid out and which exist. */

/** Tiles of one level. The ends are inclusive, and y counts from the south. */
export interface TileRange {
  readonly startX: number;
  readonly startY: number;
  readonly endX: number;
  readonly endY: number;
}

export interface Layer {
  readonly tilejson: "2.1.0";
  readonly format: "quantized-mesh-1.0";
  readonly version: string;
  readonly scheme: "tms";
  readonly projection: "EPSG:4326";
  readonly tiles: readonly string[];
  readonly attribution?: string;
  readonly minzoom: number;
  readonly maxzoom: number;
  /** West, south, east and north in degrees. */
  readonly bounds: readonly [number, number, number, number];
  readonly extensions: readonly string[];
  /** For each level from 0, exactly the tiles that exist. */
  readonly available: readonly (readonly TileRange[])[];
}

/** `tiles.json`, which does the same for PNG tiles, but lists none of them. */
export interface TileJson extends Pick<Layer, "version" | "tiles" | "attribution" | "minzoom" | "maxzoom" | "bounds"> {
  readonly tilejson: "3.0.0";
  readonly tileSize: number;
  readonly encoding: "terrarium" | "mapbox";
}
