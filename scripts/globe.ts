import { cpSync } from "node:fs";
import { build } from "esbuild";

const CESIUM = "node_modules/cesium";

/** All that a bare globe loads. Cesium's imagery, icons, model decoders and widgets are left out. */
const CESIUM_PARTS = [
  "Cesium.js",
  "Workers",
  "Assets/approximateTerrainHeights.json",
  "Assets/IAU2006_XYS",
  "Assets/Images",
];

/** `dist/globe/`: the page that `sheaf view` serves for terrain, with its own copy of CesiumJS. */
export async function buildGlobe(): Promise<void> {
  await build({
    entryPoints: ["viewer/terrain/globe.ts", "viewer/terrain/globe.css"],
    bundle: true,
    format: "esm",
    target: "es2022",
    outdir: "dist/globe",
    logLevel: "warning",
  });
  cpSync("viewer/terrain/globe.html", "dist/globe/index.html");
  cpSync(`${CESIUM}/LICENSE.md`, "dist/globe/cesium/LICENSE.md");
  for (const part of CESIUM_PARTS) {
    cpSync(`${CESIUM}/Build/Cesium/${part}`, `dist/globe/cesium/${part}`, { recursive: true });
  }
}
