/** What the report and the globe show alike. */
import { type Box, centreOf } from "../../lib/terrain/preview/box.ts";
import { formatNumber } from "../../lib/units.ts";
import type { Ramp } from "../kit/colour.ts";

/** Valley green through rock to snow. It spans the data's own heights, whatever they are. */
export const HEIGHT_RAMP: Ramp = [
  "#3d7360",
  "#679263",
  "#a3b074",
  "#d6c68c",
  "#c9a070",
  "#a98470",
  "#c4b8b2",
  "#fafafa",
];

export function formatMetres(metres: number): string {
  return metres >= 1000 ? `${formatNumber(metres / 1000, 3)} km` : `${formatNumber(metres, 3)} m`;
}

/** The middle of a box: `46.52° N, 7.98° E`. */
export function formatPlace(box: Box): string {
  const { longitude, latitude } = centreOf(box);
  const east = longitude - 360 * Math.round(longitude / 360);
  const angle = (degrees: number, sides: string): string =>
    `${Math.abs(degrees).toFixed(2)}° ${sides[degrees < 0 ? 1 : 0]}`;
  return `${angle(latitude, "NS")}, ${angle(east, "EW")}`;
}
