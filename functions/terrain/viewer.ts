import type { Viewer } from "../runtime/command.ts";
import type { TerrainOptions } from "./options.ts";

const TILE = /^\d+\/\d+\/\d+\.terrain$/;

export function tileHeaders({ gzip }: Pick<TerrainOptions, "gzip">): { contentType: string; contentEncoding?: string } {
  return { contentType: "application/vnd.quantized-mesh", contentEncoding: gzip ? "gzip" : undefined };
}

export function viewer(options: TerrainOptions): Viewer {
  const hasGlobe = options.minZoom === 0;
  return {
    page: hasGlobe ? { title: "Globe", folder: "globe" } : undefined,
    links: [{ title: "Terrain", path: "", use: "for CesiumTerrainProvider.fromUrl" }],
    notice: hasGlobe ? undefined : "There is no globe: Cesium needs the levels that --min-zoom left out.",
    isShared: (key) => key === "layer.json" || TILE.test(key),
    headers: (key) => (TILE.test(key) ? tileHeaders(options) : undefined),
  };
}
