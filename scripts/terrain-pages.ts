import { cpSync } from "node:fs";
import { build, type Metafile } from "esbuild";

const CESIUM = "node_modules/cesium";
const MAPLIBRE = "node_modules/maplibre-gl";
const MAPLIBRE_PARTS = ["maplibre-gl.mjs", "maplibre-gl-worker.mjs", "maplibre-gl.css"];

/** All that a bare globe loads. Cesium's imagery, icons, model decoders and widgets are left out. */
const CESIUM_PARTS = [
  "Cesium.js",
  "Workers",
  "Assets/approximateTerrainHeights.json",
  "Assets/IAU2006_XYS",
  "Assets/Images",
];

/** `dist/globe/` and `dist/map/`: the pages that `sheaf view` serves for terrain, with copies of CesiumJS and MapLibre. */
export async function buildTerrainPages(): Promise<Metafile[]> {
  const bundles = await Promise.all(["globe", "map"].map(buildPage));
  cpSync(`${CESIUM}/LICENSE.md`, "dist/globe/cesium/LICENSE.md");
  for (const part of CESIUM_PARTS) {
    cpSync(`${CESIUM}/Build/Cesium/${part}`, `dist/globe/cesium/${part}`, { recursive: true });
  }
  cpSync(`${MAPLIBRE}/LICENSE.txt`, "dist/map/maplibre/LICENSE.txt");
  for (const part of MAPLIBRE_PARTS) cpSync(`${MAPLIBRE}/dist/${part}`, `dist/map/maplibre/${part}`);
  return bundles;
}

async function buildPage(name: string): Promise<Metafile> {
  const { metafile } = await build({
    entryPoints: [`viewer/terrain/${name}.ts`, "viewer/terrain/panel.css"],
    bundle: true,
    // MapLibre finds its worker beside its own file.
    alias: { "maplibre-gl": "./maplibre/maplibre-gl.mjs" },
    external: ["./maplibre/*"],
    format: "esm",
    target: "es2022",
    outdir: `dist/${name}`,
    metafile: true,
    logLevel: "warning",
  });
  cpSync(`viewer/terrain/${name}.html`, `dist/${name}/index.html`);
  return metafile;
}
