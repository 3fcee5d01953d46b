import { InputError } from "../../lib/errors.ts";
import { ELEVATION_FORMATS, formatByName, taking } from "../../lib/formats/detect.ts";
import type { Command } from "../runtime/command.ts";
import { options } from "./options.ts";
import { outputs, viewer } from "./outputs.ts";
import type { TerrainSummary } from "./summary.ts";

export type { TerrainOptions } from "./options.ts";

const taken = taking("elevation rasters", ELEVATION_FORMATS, ["layers"]);

export const terrain: Command<typeof options, TerrainSummary> = {
  job: "terrain",
  description: "Turn elevation rasters into terrain tiles for Cesium or MapLibre",
  inputs: {
    ...taken,
    // A format that is not read is taken in order to be refused, since skipping it would leave a hole.
    accepts: (path) => taken.accepts(path) || formatByName(path) === "otherElevation",
    async lists(file) {
      const format = formatByName(file.name);
      if (format === "vrt") return [await (await import("../../lib/terrain/read/vrt.ts")).vrtPaths(file)];
      if (format !== "layers") return undefined;
      const { groupsOf, readLayers } = await import("./layers.ts");
      return groupsOf(await readLayers(file));
    },
  },
  options,
  check({ minZoom, maxZoom }) {
    if (maxZoom !== undefined && minZoom > maxZoom) {
      throw new InputError("--min-zoom", `${minZoom} is deeper than --max-zoom ${maxZoom}. Change one of them.`);
    }
  },
  excludes: ({ exclude }) => exclude ?? [],
  updates: { mayDiffer: ["update", "exclude", "partitionSize"] },
  outputs,
  viewer,
  planner: () => import("./forecast/planner.ts"),
  demo: () => import("./demo.ts"),
};
