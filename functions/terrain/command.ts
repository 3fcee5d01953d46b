import { InputError } from "../../lib/errors.ts";
import { ELEVATION_FORMATS, taking } from "../../lib/formats/detect.ts";
import type { Command } from "../runtime/command.ts";
import { options } from "./options.ts";
import type { TerrainSummary } from "./summary.ts";
import { viewer } from "./viewer.ts";

export type { TerrainOptions } from "./options.ts";

export const terrain: Command<typeof options, TerrainSummary> = {
  job: "terrain",
  description: "Turn elevation rasters into a Cesium quantized-mesh pyramid",
  inputs: taking("elevation rasters", ELEVATION_FORMATS),
  options,
  check({ minZoom, maxZoom }) {
    if (maxZoom !== undefined && minZoom > maxZoom) {
      throw new InputError("--min-zoom", `${minZoom} is deeper than --max-zoom ${maxZoom}. Change one of them.`);
    }
  },
  outputs: () => ["layer.json", "[0-9]*/[0-9]*/[0-9]*.terrain"],
  viewer,
  planner: () => import("./forecast/planner.ts"),
  demo: () => import("./demo.ts"),
};
