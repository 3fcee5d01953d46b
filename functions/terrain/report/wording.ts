import { formatBytes } from "../../../lib/units.ts";
import type { Conclusion } from "../../runtime/stage.ts";
import type { TerrainSummary } from "../summary.ts";

/** The figures that open the report, and the units of the summary's. */
export function wordingOf(summary: TerrainSummary): Pick<Conclusion["report"], "leading" | "fields"> {
  const { tiles, bytes, maxZoom, minHeight, maxHeight } = summary;
  return {
    leading: [
      { label: "Tiles", value: tiles },
      { label: "Size", value: formatBytes(bytes) },
      { label: "Deepest level", value: maxZoom },
      { label: "Lowest ground", value: Math.round(minHeight), unit: "m" },
      { label: "Highest ground", value: Math.round(maxHeight), unit: "m" },
    ],
    fields: {
      bounds: { unit: "°", items: ["west", "south", "east", "north"] },
      minHeight: { label: "lowest ground", unit: "m" },
      maxHeight: { label: "highest ground", unit: "m" },
    },
  };
}
