/** The page that `sheaf view` opens for PNG tiles, loose or in an archive. */
import { addProtocol, Map as MapLibre, type MapMouseEvent, type RasterDEMSourceSpecification } from "maplibre-gl";
import { PMTiles } from "pmtiles";
import type { TileJson } from "../../lib/terrain/layer.ts";
import { legend } from "../kit/colour.ts";
import { checkbox } from "../kit/controls.ts";
import { button, element } from "../kit/dom.ts";
import { fetchJson, part, RESULT_ADDRESS, say, showControls, showPlace, type TerrainResult } from "./panel.ts";
import { HEIGHT_RAMP } from "./style.ts";

const PITCH_DEGREES = 50;

function showFailure(error: unknown): void {
  say(`The map could not be drawn. ${error}`);
}

async function openTiles(isArchive: boolean | undefined): Promise<TileJson> {
  if (!isArchive) {
    const tileJson = await fetchJson<TileJson>("tiles.json");
    return { ...tileJson, tiles: [`${RESULT_ADDRESS}${tileJson.tiles[0]}?v=${tileJson.version}`] };
  }
  const archive = new PMTiles(`${RESULT_ADDRESS}terrain.pmtiles`);
  addProtocol("archive", async ({ url }, { signal }) => {
    const [z, x, y] = url.split("/").slice(-3).map(Number);
    const tile = await archive.getZxy(z, x, y, signal);
    // MapLibre takes a parent in place of a missing tile only after a 404.
    if (!tile) throw Object.assign(new Error("No such tile"), { status: 404 });
    return { data: tile.data };
  });
  return { ...((await archive.getMetadata()) as TileJson), tiles: ["archive://terrain/{z}/{x}/{y}"] };
}

async function start(): Promise<void> {
  const { options, summary } = await fetchJson<TerrainResult>("result.json");
  const {
    tiles,
    encoding,
    tileSize,
    minzoom,
    maxzoom,
    bounds: [...bounds],
    attribution,
  } = await openTiles(options.archive);
  const source: RasterDEMSourceSpecification = {
    type: "raster-dem",
    tiles: [...tiles],
    encoding,
    tileSize,
    minzoom,
    maxzoom,
    bounds,
  };
  const low = summary.minHeight;
  const high = Math.max(summary.maxHeight, low + 1);
  const stops = HEIGHT_RAMP.flatMap((colour, i) => [low + ((high - low) * i) / (HEIGHT_RAMP.length - 1), colour]);
  const map = new MapLibre({
    container: part("map"),
    // MapLibre would parse the attribution as HTML. The panel shows it as text instead.
    attributionControl: false,
    maxZoom: 24,
    maxPitch: 80,
    style: {
      version: 8,
      sources: { terrain: source, shading: source },
      terrain: { source: "terrain" },
      layers: [
        { id: "ground", type: "background", paint: { "background-color": "#1c3140" } },
        {
          id: "colours",
          type: "color-relief",
          source: "shading",
          paint: {
            "color-relief-color": [
              "interpolate",
              ["linear"],
              ["elevation"],
              low - 1 - (high - low) / 50,
              "#1c3140",
              ...stops,
            ],
          },
        },
        { id: "shading", type: "hillshade", source: "shading", paint: { "hillshade-highlight-color": "#ffffff30" } },
      ],
    },
  });
  const showData = (): void => {
    const camera = map.cameraForBounds(bounds, { padding: 20 });
    map.jumpTo({ ...camera, zoom: Math.max(camera?.zoom ?? 0, minzoom), pitch: PITCH_DEGREES, bearing: 0 });
  };
  const switchOf = (label: string, layer: string): HTMLElement =>
    checkbox(label, true, (on) => map.setLayoutProperty(layer, "visibility", on ? "visible" : "none"));
  const read = ({ lngLat }: MapMouseEvent): void =>
    showPlace(lngLat.lng, lngLat.lat, map.queryTerrainElevation(lngLat) ?? undefined, "sea level");
  showData();
  map.on("mousemove", read);
  map.on("click", read);
  map.on("dataloading", () => say("Loading…"));
  map.on("idle", () => say("Drag to move, Ctrl-drag to tilt."));
  map.on("error", ({ error }) => showFailure(error.message));
  showControls(
    switchOf("Height colours", "colours"),
    switchOf("Shading", "shading"),
    legend(HEIGHT_RAMP, low, high, "m"),
    button("Back to the data", showData),
    element("p", "", attribution),
  );
  // For the browser's console.
  Object.assign(window, { map });
}

start().catch(showFailure);
