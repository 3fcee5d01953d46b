/** The terrain job's part of `report.html`. */
import type { MeshFacts, TerrainReportData } from "../../lib/terrain/preview/data.ts";
import { formatCount } from "../../lib/units.ts";
import { controls, copyButton } from "../kit/controls.ts";
import { type Child, caution, element, gallery, section, table } from "../kit/dom.ts";
import { showReport } from "../kit/report.ts";
import { isServed } from "../kit/served.ts";
import { cesiumLines, mapLibreLines } from "./lines-to-paste.ts";
import { reliefFigure } from "./relief.ts";
import { formatMetres } from "./style.ts";
import { wireframeFigure } from "./wireframe.ts";

/** Cells along the longer side of a picture that has the page's width to itself. */
const RELIEF_CELLS = 1100;
const ADDRESS = isServed ? new URL(".", location.href).href : "https://example.com/terrain/";

showReport<TerrainReportData>((data) => {
  const { meshes, pictures, levels } = data;
  return [
    reliefSection(data),
    meshes?.closeUp &&
      section(
        "Close-up",
        "A sample of the pyramid at a deeper level.",
        reliefFigure(meshes.closeUp, RELIEF_CELLS, data),
      ),
    meshes && meshSection(meshes),
    levelSection(data),
    meshes &&
      linesSection(
        "CesiumJS",
        cesiumLines(ADDRESS, data.areas[0].box, meshes),
        ...cesiumCautions(meshes, levels[0].zoom),
      ),
    pictures && linesSection("MapLibre", mapLibreLines(ADDRESS, data.areas[0].box, pictures)),
  ];
});

function reliefSection(data: TerrainReportData): HTMLElement {
  const { areas, areaCount, meshes } = data;
  const notes = [
    "Drawn from the written tiles, north up. Point at the ground for its height. Where there is no data, it is blank.",
    areaCount > areas.length && `The data lies in many separate areas, of which these are ${areas.length}.`,
    meshes &&
      (isServed ? "Deeper levels are fetched as you zoom in." : "Run sheaf view on the result to reach every level."),
    !meshes && "The map of sheaf view reaches every level.",
  ];
  const cells = areas.length > 1 ? RELIEF_CELLS / 2 : RELIEF_CELLS;
  return section(
    "Relief",
    notes.filter(Boolean).join(" "),
    gallery(areas.map((area) => reliefFigure(area, cells, data))),
  );
}

function meshSection({ lineage }: MeshFacts): HTMLElement {
  const deepest = lineage[lineage.length - 1];
  const note =
    lineage.length > 1 ? "One place, level by level. The outline marks the last tile." : "One tile, from above.";
  return section("Mesh", note, gallery(lineage.map((tile) => wireframeFigure(tile, deepest))));
}

function levelSection({ levels, meshes }: TerrainReportData): HTMLElement {
  type Columns = Record<string, (level: (typeof levels)[number]) => string>;
  const counts: Columns = { Level: (level) => String(level.zoom), Tiles: (level) => formatCount(level.tiles) };
  if (!meshes) {
    const rounding: Columns = { "Height step": (level) => formatMetres(2 * level.allowedError) };
    return section(
      "Levels",
      "Each level's heights are rounded to its step.",
      table(levels, { ...counts, ...rounding }),
    );
  }
  return section(
    "Levels",
    "The measured error is the largest vertical distance between a level's meshes and the points they were fitted to.",
    table(levels, {
      ...counts,
      Vertices: (level) => formatCount(level.vertices),
      Triangles: (level) => formatCount(level.triangles),
      "Allowed error": (level) => formatMetres(level.allowedError),
      "Measured error": (level) => formatMetres(level.measuredError),
    }),
  );
}

function linesSection(library: string, lines: string, ...cautions: Child[]): HTMLElement {
  return section(
    `Use it in ${library}`,
    "Put this folder on any static file server, and give its address in the first line. No account or token is needed.",
    element("pre", "", lines),
    controls(copyButton(() => lines)),
    ...cautions,
  );
}

function cesiumCautions({ gzip, geoid }: MeshFacts, top: number): Child[] {
  const code = (text: string): HTMLElement => element("code", "", text);
  return [
    gzip && caution("The tiles are gzipped: the server must send them with ", code("Content-Encoding: gzip"), "."),
    top > 0 && caution(`Cesium starts from level 0. It shows nothing until the levels above ${top} are supplied.`),
    !geoid &&
      caution(
        "Cesium measures heights from the ellipsoid. If yours are above sea level, as most are, the ground may sit ",
        "tens of metres too high or too low. Run again with ",
        code("--geoid egm96"),
        " to convert them.",
      ),
  ];
}
