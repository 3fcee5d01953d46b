/** The terrain job's part of `report.html`. */
import type { TerrainReportData } from "../../lib/terrain/preview/data.ts";
import { formatCount } from "../../lib/units.ts";
import { caution, element, gallery, section, table } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";
import { reliefFigure } from "./relief.ts";
import { formatMetres } from "./style.ts";
import { wireframeFigure } from "./wireframe.ts";

/** In CSS pixels, of a picture that has the page's width to itself. */
const RELIEF_HEIGHT = 720;

showReport<TerrainReportData>((data) => [
  reliefSection(data),
  data.closeUp &&
    section(
      "Close-up",
      "A sample of the pyramid at a deeper level.",
      reliefFigure(data.closeUp, RELIEF_HEIGHT, data.fill),
    ),
  meshSection(data),
  levelSection(data),
  cesiumSection(data),
]);

function reliefSection({ areas, areaCount, fill, geoid }: TerrainReportData): HTMLElement {
  const notes = [
    "Drawn from the written tiles, north up.",
    areaCount > areas.length && `The data lies in many separate areas, of which these are ${areas.length}.`,
    !geoid && `Ground at the fill height, ${fill} m, is left blank.`,
  ];
  const height = areas.length > 1 ? RELIEF_HEIGHT / 2 : RELIEF_HEIGHT;
  return section(
    "Relief",
    notes.filter(Boolean).join(" "),
    gallery(areas.map((area) => reliefFigure(area, height, fill))),
  );
}

function meshSection({ lineage }: TerrainReportData): HTMLElement {
  const deepest = lineage[lineage.length - 1];
  const note =
    lineage.length > 1 ? "One place, level by level. The outline marks the last tile." : "One tile, from above.";
  return section("Mesh", note, gallery(lineage.map((tile) => wireframeFigure(tile, deepest))));
}

function levelSection({ levels }: TerrainReportData): HTMLElement {
  return section(
    "Levels",
    "The measured error is the largest vertical distance between a level's meshes and the points they were fitted to.",
    table(levels, {
      Level: (level) => String(level.zoom),
      Tiles: (level) => formatCount(level.tiles),
      Vertices: (level) => formatCount(level.vertices),
      Triangles: (level) => formatCount(level.triangles),
      "Allowed error": (level) => formatMetres(level.allowedError),
      "Measured error": (level) => formatMetres(level.measuredError),
    }),
  );
}

function cesiumSection({ levels, normals, gzip, geoid }: TerrainReportData): HTMLElement {
  const code = (text: string): HTMLElement => element("code", "", text);
  const lines = [
    `const terrainProvider = await Cesium.CesiumTerrainProvider.fromUrl("https://example.com/terrain"${normals ? ", {\n  requestVertexNormals: true,\n}" : ""});`,
    `const viewer = new Cesium.Viewer("cesiumContainer", { terrainProvider });`,
    normals && "viewer.scene.globe.enableLighting = true;",
  ];
  return section(
    "Use it in CesiumJS",
    "Put this folder on any static file server, and give its address in place of the example.",
    element("pre", "", lines.filter(Boolean).join("\n")),
    gzip && caution("The tiles are gzipped: the server must send them with ", code("Content-Encoding: gzip"), "."),
    levels[0].zoom > 0 &&
      caution(`Cesium starts from level 0. It shows nothing until the levels above ${levels[0].zoom} are supplied.`),
    !geoid &&
      caution(
        "Cesium measures heights from the ellipsoid. If yours are above sea level, as most are, the ground may sit ",
        "tens of metres too high or too low. Run again with ",
        code("--geoid egm96"),
        " to convert them.",
      ),
  );
}
