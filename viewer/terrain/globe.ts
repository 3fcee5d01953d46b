/** The page that `sheaf view` opens for terrain. The result's folder is served one level up. */
import type { CesiumWidget } from "cesium";
import type { Layer } from "../../lib/terrain/layer.ts";
import { findAreas } from "../../lib/terrain/preview/areas.ts";
import type { Box } from "../../lib/terrain/preview/box.ts";
import { legend } from "../kit/colour.ts";
import { element } from "../kit/dom.ts";
import { createWidget, flyTo, type HeightRange, heightMaterial, probeHeights, setWireframe } from "./scene.ts";
import { formatPlace, HEIGHT_RAMP } from "./style.ts";

interface TerrainResult {
  readonly options: { readonly fill: number; readonly normals: boolean };
  readonly summary: { readonly minHeight: number; readonly maxHeight: number };
}

const FLIGHT_SECONDS = matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : 1.5;

const part = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const fetchJson = async <T>(url: string): Promise<T> => (await fetch(url)).json();

function showFailure(error: unknown): void {
  part("status").textContent = `The globe could not be drawn. ${error}`;
}

async function start(): Promise<void> {
  const [layer, result] = await Promise.all([
    fetchJson<Layer>("../layer.json"),
    fetchJson<TerrainResult>("../result.json"),
  ]);
  const widget = await createWidget(part("globe"), new URL("..", location.href).href);
  const { scene } = widget;
  scene.renderError.addEventListener((_scene, error) => showFailure(error));
  const areas = findAreas(layer);
  const colours = element("div", "");
  const heightColours = element("input", "");
  let range: HeightRange;

  const paint = (): void => {
    scene.globe.material = heightColours.checked ? heightMaterial(range, result.options.fill) : undefined;
    colours.replaceChildren(heightColours.checked ? legend(HEIGHT_RAMP, range.low, range.high, "m") : "");
    scene.requestRender();
  };
  const visit = async (area: Box, seconds: number): Promise<void> => {
    range = rangeOf(await probeHeights(widget, area), result, areas.length === 1);
    paint();
    flyTo(widget, area, range, seconds);
  };

  heightColours.checked = true;
  await visit(areas[0], 0);
  part("controls").append(
    checkbox("Height colours", heightColours, paint),
    ...switches(widget, result.options.normals),
    colours,
    ...areaPicker(areas, (area) => visit(area, FLIGHT_SECONDS).catch(showFailure)),
    element("p", "", layer.attribution),
  );
  scene.postRender.addEventListener(() => {
    const status = scene.globe.tilesLoaded ? "Drag to move, Ctrl-drag to tilt." : "Loading…";
    if (part("status").textContent !== status) part("status").textContent = status;
  });
}

/** The summary's range takes in the fill and every area, so the probed heights narrow it. Probes miss the peaks. */
function rangeOf(probed: readonly number[], { options, summary }: TerrainResult, onlyArea: boolean): HeightRange {
  const ground = probed.filter((height) => Math.abs(height - options.fill) > 0.1);
  const low = ground.length > 1 ? Math.min(...ground) : summary.minHeight;
  const highest = ground.length > 1 ? Math.max(...ground) : summary.maxHeight;
  const high = Math.min(summary.maxHeight, highest + (highest - low) * (onlyArea ? 0.5 : 0.2));
  return { low, high: Math.max(high, low + 1) };
}

function checkbox(label: string, input: HTMLInputElement, apply: (checked: boolean) => void): HTMLElement {
  input.type = "checkbox";
  input.addEventListener("change", () => apply(input.checked));
  return element("label", "", input, label);
}

/** Cesium can light terrain only if its tiles have normals. */
function switches({ scene }: CesiumWidget, normals: boolean): HTMLElement[] {
  scene.globe.enableLighting = normals;
  return [
    checkbox("Lighting", Object.assign(element("input", ""), { checked: normals, disabled: !normals }), (on) => {
      scene.globe.enableLighting = on;
      scene.requestRender();
    }),
    checkbox("Wireframe", element("input", ""), (on) => {
      setWireframe(scene.globe, on);
      scene.requestRender();
    }),
  ];
}

function areaPicker(areas: readonly Box[], visit: (area: Box) => void): HTMLElement[] {
  const list = element("select", "", ...areas.map((area) => element("option", "", formatPlace(area))));
  const back = element("button", "", "Back to the data");
  list.setAttribute("aria-label", "Area");
  list.onchange = back.onclick = () => visit(areas[list.selectedIndex]);
  return areas.length > 1 ? [list, back] : [back];
}

start().catch(showFailure);
