/** Names positions on the grid for a reader, by the input's coordinates where it has them. */

import { readCoordinate } from "../../../lib/fit/read/coordinates.ts";
import { SEASONS } from "../../../lib/fit/time/blocks.ts";
import type { Variable } from "../../../lib/formats/dataset.ts";
import { coordinatesOf } from "../../../lib/formats/variables.ts";
import { formatNumber } from "../../../lib/units.ts";
import type { Task } from "../../runtime/stage.ts";
import type { CommonOptions } from "../options.ts";
import { selectionOf, unitsOf } from "./agreement.ts";
import { openFirst } from "./coordinates.ts";

export interface Places {
  /** The dimension's name, and its coordinate at each of these ascending indices of the selected grid. */
  label(axis: number, indices: readonly number[]): Promise<string[]>;
  /** The same for two indices, as in `depth 0 m to 50 m`. The first may be the greater. */
  between(axis: number, from: number, to: number): Promise<string>;
  /** Whether the axis runs northwards, so that a map must be drawn from its last row. */
  runsNorth(axis: number): Promise<boolean>;
}

const LATITUDE = /^(nav_|x|r)?lat(itude)?$/i;
const NORTHING = /^(y|northing)$/i;
const LONGEST_LABEL = 60;

export const shorten = (text: string): string =>
  text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text;

export async function openPlaces(task: Task<CommonOptions>): Promise<Places> {
  const first = await openFirst(task);
  const { by } = task.options;
  const grid = by ? ["", ...first.grid] : first.grid;
  const coordinates = coordinatesOf(first.contents, first.variable, grid);
  const corner = [...selectionOf(first)].map(([name, { start }]) => [name, { start, length: 1 }] as const);
  const partOf = (axis: number): { start: number; length: number } =>
    selectionOf(first).get(grid[axis]) ?? { start: 0, length: 1 };
  const line = (coordinate: Variable, axis: number, from: number, to: number): Promise<Float64Array | string[]> =>
    readCoordinate(
      first.name,
      coordinate,
      new Map<string, { start: number; length: number }>(corner).set(grid[axis], {
        start: partOf(axis).start + from,
        length: to - from,
      }),
    );
  const places: Places = {
    async label(axis, indices) {
      if (by && axis === 0) return indices.map((index) => `${by} ${by === "month" ? index + 1 : SEASONS[index]}`);
      const name = shorten(grid[axis] ?? "point");
      const coordinate = coordinates.find((one) => one.name === grid[axis] && one.shape.length === 1);
      const units = (coordinate && unitsOf(coordinate)) ?? "";
      // A count of days since some date says less than an index does.
      if (!coordinate || units.includes(" since "))
        return indices.map((index) => `${name} #${partOf(axis).start + index}`);
      const values = await line(coordinate, axis, indices[0], indices[indices.length - 1] + 1);
      const suffix = /^degree/.test(units) ? "°" : ` ${units}`;
      return indices.map((index) => {
        const value = values[index - indices[0]];
        const text =
          typeof value === "string" ? value : `${Number.isInteger(value) ? value : formatNumber(value, 6)}${suffix}`;
        return `${name} ${shorten(text.trim())}`;
      });
    },
    async between(axis, from, to) {
      const [[start], [end]] = [await places.label(axis, [from]), await places.label(axis, [to])];
      return `${start} to ${end.slice(shorten(grid[axis] ?? "point").length + 1)}`;
    },
    async runsNorth(axis) {
      const along = coordinates.filter(({ dimensions }) => dimensions.includes(grid[axis]));
      const north = along.find(({ name }) => LATITUDE.test(name)) ?? along.find(({ name }) => NORTHING.test(name));
      // An image without a place on the Earth counts its rows from the top.
      if (!north || (first.contents.format === "geoTiff" && !north.attributes.axis)) return false;
      const values = await line(north, axis, 0, partOf(axis).length);
      return values[values.length - 1] > values[0];
    },
  };
  return places;
}
