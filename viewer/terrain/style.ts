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

export function formatHeight(metres: number): string {
  return `${metres.toLocaleString("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 })} m`;
}

/** `46.52013° N, 7.98104° E`. */
export function formatPosition(longitude: number, latitude: number, digits = 5): string {
  const east = longitude - 360 * Math.round(longitude / 360);
  const angle = (degrees: number, sides: string): string =>
    `${Math.abs(degrees).toFixed(digits)}° ${sides[degrees < 0 ? 1 : 0]}`;
  return `${angle(latitude, "NS")}, ${angle(east, "EW")}`;
}

/** The middle of a box. */
export function formatPlace(box: Box): string {
  const { longitude, latitude } = centreOf(box);
  return formatPosition(longitude, latitude, 2);
}
