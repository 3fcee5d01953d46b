/** Programs that show a result with nothing else. `address` is its folder's, and ends in a slash. */
import { type Box, centreOf, groundSize } from "../../lib/terrain/preview/box.ts";
import type { MeshFacts, TerrainReportData } from "../../lib/terrain/preview/data.ts";

const degrees = (value: number): number => Number(value.toFixed(6));

export function cesiumLines(address: string, box: Box, { normals, lowest }: MeshFacts): string {
  const { longitude, latitude } = centreOf(box);
  const { width, height } = groundSize(box);
  const radius = Math.round(Math.min(6e6, Math.max(50, Math.hypot(width, height) / 2)));
  const light = `
// The real sun would leave the ground in the dark half of the time.
const localAxes = Cesium.Transforms.eastNorthUpToFixedFrame(centre);
const direction = Cesium.Matrix4.multiplyByPointAsVector(localAxes, new Cesium.Cartesian3(0.5, -0.5, -0.7), new Cesium.Cartesian3());
viewer.scene.light = new Cesium.DirectionalLight({ direction });
viewer.scene.globe.enableLighting = true;`;
  return `const address = ${JSON.stringify(address)};
const viewer = new Cesium.Viewer("cesiumContainer", {
  terrainProvider: await Cesium.CesiumTerrainProvider.fromUrl(address, { requestVertexNormals: ${normals} }),
  baseLayer: false,
  baseLayerPicker: false,
  geocoder: false,
  navigationHelpButton: false,
});
viewer.scene.globe.baseColor = Cesium.Color.TAN;
const centre = Cesium.Cartesian3.fromDegrees(${degrees(longitude)}, ${degrees(latitude)}, ${Math.round(lowest)});
viewer.camera.flyToBoundingSphere(new Cesium.BoundingSphere(centre, ${radius}), { duration: 0 });${normals ? light : ""}`;
}

export function mapLibreLines(address: string, box: Box, source: NonNullable<TerrainReportData["pictures"]>): string {
  const { isArchive, version, encoding, minzoom, maxzoom, bounds } = source;
  const protocol = `
const protocol = new pmtiles.Protocol();
// MapLibre takes a parent in place of a missing tile only after a 404.
maplibregl.addProtocol("pmtiles", async (request, abort) => {
  const response = await protocol.tilev4(request, abort);
  if (!response.data) throw Object.assign(new Error("No such tile"), { status: 404 });
  return response;
});`;
  const tiles = isArchive
    ? '"pmtiles://" + address + "terrain.pmtiles/{z}/{x}/{y}"'
    : `address + "{z}/{x}/{y}.png?v=${version}"`;
  return `const address = ${JSON.stringify(address)};${isArchive ? protocol : ""}
const source = {
  type: "raster-dem",
  tiles: [${tiles}],
  encoding: "${encoding}",
  tileSize: 512,
  minzoom: ${minzoom},
  maxzoom: ${maxzoom},
  bounds: [${bounds.map(degrees).join(", ")}],
};
const map = new maplibregl.Map({
  container: "map",
  bounds: [${[box.west, box.south, box.east, box.north].map(degrees).join(", ")}],
  style: {
    version: 8,
    sources: { terrain: source, shading: source },
    layers: [{ id: "shading", type: "hillshade", source: "shading" }],
    terrain: { source: "terrain" },
  },
});`;
}
