/** The page that `sheaf view` opens for meshes. */
import type { Layer } from "../../lib/terrain/layer.ts";
import { findAreas } from "../../lib/terrain/preview/areas.ts";
import type { Box } from "../../lib/terrain/preview/box.ts";
import { legend } from "../kit/colour.ts";
import { checkbox } from "../kit/controls.ts";
import { element } from "../kit/dom.ts";
import { fetchJson, part, RESULT_ADDRESS, say, showControls, showPlace, type TerrainResult } from "./panel.ts";
import { createWidget, flyTo, type HeightRange, type Look, onPoint, probeHeights, showAs } from "./scene.ts";
import { formatPlace, HEIGHT_RAMP } from "./style.ts";

const FLIGHT_SECONDS = matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : 1.5;
/** How much the geoid, and so the fill, may vary round an area. */
const GEOID_SLACK_METRES = 0.6;

function showFailure(error: unknown): void {
  say(`The globe could not be drawn. ${error}`);
}

async function start(): Promise<void> {
  const [layer, result] = await Promise.all([fetchJson<Layer>("layer.json"), fetchJson<TerrainResult>("result.json")]);
  const { normals, geoid, fill = 0 } = result.options;
  const widget = await createWidget(part("globe"), RESULT_ADDRESS);
  const { scene } = widget;
  scene.renderError.addEventListener((_scene, error) => showFailure(error));
  const areas = findAreas(layer);
  const colours = element("div", "");
  let look: Look = { colours: true, lighting: normals, wireframe: false };
  let range: HeightRange;

  const paint = (change: Partial<Look> = {}): void => {
    look = { ...look, ...change };
    showAs(scene, look, range);
    colours.replaceChildren(look.colours ? legend(HEIGHT_RAMP, range.low, range.high, "m") : "");
  };
  const visit = async (area: Box, seconds: number): Promise<void> => {
    const outside = geoid === "none" ? undefined : besideData(area, layer);
    const [beside = fill] = outside ? await probeHeights(widget, outside) : [];
    const ground = { fill: beside, fillSlack: outside ? GEOID_SLACK_METRES : 0 };
    range = rangeOf(await probeHeights(widget, area), ground, result, areas.length === 1);
    paint();
    flyTo(widget, area, range, seconds);
  };

  await visit(areas[0], 0);
  showControls(
    checkbox("Height colours", true, (on) => paint({ colours: on })),
    // Cesium can light terrain only if its tiles have normals.
    ...(normals ? [checkbox("Lighting", true, (on) => paint({ lighting: on }))] : []),
    checkbox("Wireframe", false, (on) => paint({ wireframe: on })),
    colours,
    ...areaPicker(areas, (area) => visit(area, FLIGHT_SECONDS).catch(showFailure)),
    element("p", "", layer.attribution),
  );
  onPoint(widget, (longitude, latitude, height) => showPlace(longitude, latitude, height, "the ellipsoid"));
  scene.postRender.addEventListener(() =>
    say(scene.globe.tilesLoaded ? "Drag to move, Ctrl-drag to tilt." : "Loading…"),
  );
}

/** A point just south of the area, if that is beyond all data, where the tiles hold the fill on the geoid. */
function besideData({ west, south, east, north }: Box, { bounds }: Layer): Box | undefined {
  const latitude = south - (north - south) / 20;
  const longitude = (west + east) / 2;
  if (latitude >= bounds[1] || latitude < -90) return undefined;
  return { west: longitude, east: longitude, south: latitude, north: latitude };
}

/** The summary's range takes in every area, so the probed heights narrow it. Probes miss the peaks. */
function rangeOf(
  probed: readonly number[],
  fill: Pick<HeightRange, "fill" | "fillSlack">,
  { summary }: TerrainResult,
  onlyArea: boolean,
): HeightRange {
  const ground = probed.filter(
    (height) => Math.abs(height - fill.fill) > 0.1 + fill.fillSlack && height >= summary.minHeight,
  );
  const low = ground.length > 1 ? Math.min(...ground) : summary.minHeight;
  const highest = ground.length > 1 ? Math.max(...ground) : summary.maxHeight;
  const high = Math.min(summary.maxHeight, highest + (highest - low) * (onlyArea ? 0.5 : 0.2));
  return { ...fill, low, high: Math.max(high, low + 1) };
}

function areaPicker(areas: readonly Box[], visit: (area: Box) => void): HTMLElement[] {
  const list = element("select", "", ...areas.map((area) => element("option", "", formatPlace(area))));
  const back = element("button", "", "Back to the data");
  list.setAttribute("aria-label", "Area");
  list.onchange = back.onclick = () => visit(areas[list.selectedIndex]);
  return areas.length > 1 ? [list, back] : [back];
}

start().catch(showFailure);
