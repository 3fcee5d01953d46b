/** Names positions on the grid for a reader, by the input's coordinates where it has them. */
import { readCoordinate, readExactly, type Selection } from "../../../lib/fit/read/coordinates.ts";
import type { MapAxis } from "../../../lib/fit/report/data.ts";
import { tryTimes } from "../../../lib/fit/time/axis.ts";
import { SEASONS } from "../../../lib/fit/time/blocks.ts";
import { formatTime } from "../../../lib/fit/time/calendar.ts";
import type { Variable } from "../../../lib/formats/dataset.ts";
import { coordinatesOf } from "../../../lib/formats/variables.ts";
import { formatNumber } from "../../../lib/units.ts";
import type { Task } from "../../runtime/stage.ts";
import type { Ensemble } from "../ensemble.ts";
import type { CommonOptions } from "../options.ts";
import { selectionOf, unitsOf } from "./agreement.ts";
import { openFirst } from "./coordinates.ts";
import type { OpenMember } from "./members.ts";

const LATITUDE = /^(nav_|x|r)?lat(itude)?$/i;
const NORTHING = /^(y|northing)$/i;
const LONGEST_LABEL = 60;
const MONTHS = "January February March April May June July August September October November December".split(" ");

export const shorten = (text: string): string =>
  text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text;

export async function openPlaces(ensemble: Ensemble, task: Task<CommonOptions>): Promise<Places> {
  return new Places(await openFirst(task), ensemble, task.options.by);
}

/** Axes and indices are those of the result's grid. */
export class Places {
  private readonly dimensions: readonly string[];
  private readonly coordinates: readonly Variable[];

  constructor(
    private readonly first: OpenMember,
    private readonly ensemble: Ensemble,
    private readonly by: CommonOptions["by"],
  ) {
    const own = first.grid.length > 0 ? first.grid : ["point"];
    this.dimensions = by ? [by, ...own] : own;
    this.coordinates = coordinatesOf(first.contents, first.variable, first.grid);
  }

  /** The dimension's name, and its coordinate at each of these ascending indices. */
  async label(axis: number, indices: readonly number[]): Promise<string[]> {
    const { name, labels } = await this.describe(axis, indices);
    return labels.map((label) => `${name} ${label}`);
  }

  /** Whether the points along the axis are told by names or ids. */
  hasNames(axis: number): boolean {
    const isStations = this.ensemble.isLong === true && axis === this.dimensions.length - 1;
    return isStations || this.namingCoordinates(axis).some(({ dtype }) => dtype === "string");
  }

  async describe(axis: number, shown: readonly number[]): Promise<MapAxis> {
    const name = shorten(this.dimensions[axis]);
    const plain = {
      axis,
      name,
      shown,
      length: this.ensemble.shape[axis],
      kind: this.hasNames(axis) ? "names" : "other",
    } as const;
    if (this.by && axis === 0)
      return { ...plain, labels: shown.map((index) => (this.by === "month" ? MONTHS : SEASONS)[index]) };
    const naming = this.namingCoordinates(axis);
    if (naming.length === 0) return { ...plain, labels: shown.map((index) => `#${this.startOf(axis) + index}`) };
    const [coordinate] = naming;
    const line = this.line(axis, shown[0], shown[shown.length - 1] + 1);
    const pick = <T>(values: ArrayLike<T>): T[] => shown.map((index) => values[index - shown[0]]);
    const dated = await tryTimes(this.first.name, { coordinate }, line);
    if (dated) return { ...plain, labels: pick(dated.times).map((time) => formatTime(dated.calendar, time)) };

    const columns = await Promise.all(
      naming.map(async (one) => pick<number | string>(await readExactly(this.first.name, one, line))),
    );
    const labels = shown.map((_, i) =>
      shorten(columns.map((values, k) => wordsOf(values[i], unitsOf(naming[k]))).join(", ")),
    );
    const [values] = columns;
    if (plain.kind === "names" || typeof values[0] === "string") return { ...plain, labels };
    const units = unitsOf(coordinate);
    return {
      ...plain,
      labels,
      units: units && shorten(units),
      even: evenSpacing(shown, values as number[]),
      kind: kindOf(coordinate),
    };
  }

  /** Whether the axis runs northwards, so that a map has its last row on top. */
  async runsNorth(axis: number): Promise<boolean> {
    const along = this.coordinates.filter(({ dimensions }) => dimensions.includes(this.dimensions[axis]));
    const north = along.find(({ name }) => LATITUDE.test(name)) ?? along.find(({ name }) => NORTHING.test(name));
    // An image without a place on the Earth counts its rows from the top.
    if (!north || (this.first.contents.format === "geoTiff" && !north.attributes.axis)) return false;
    const values = await readCoordinate(this.first.name, north, this.line(axis, 0, this.ensemble.shape[axis]));
    return values[values.length - 1] > values[0];
  }

  /** A long table's keys, or the dimension's own coordinate, or else labels that lie along it. */
  private namingCoordinates(axis: number): Variable[] {
    const dimension = this.dimensions[axis];
    const along = this.coordinates.filter(({ dimensions }) => dimensions.length === 1 && dimensions[0] === dimension);
    if (this.ensemble.isLong) return along;
    const own = along.find(({ name }) => name === dimension) ?? along.find(({ dtype }) => dtype === "string");
    return own ? [own] : [];
  }

  private startOf(axis: number): number {
    return selectionOf(this.first).get(this.dimensions[axis])?.start ?? 0;
  }

  /** A stretch along the axis, from the grid's corner. */
  private line(axis: number, from: number, to: number): Selection {
    const corner = new Map([...selectionOf(this.first)].map(([name, { start }]) => [name, { start, length: 1 }]));
    return corner.set(this.dimensions[axis], { start: this.startOf(axis) + from, length: to - from });
  }
}

function wordsOf(value: number | string, units = ""): string {
  if (typeof value === "string") return value.trim();
  const number = Number.isInteger(value) ? value : formatNumber(value, 6);
  return `${number}${/^degree/.test(units) ? "°" : ` ${units}`}`.trim();
}

function kindOf({ name, attributes: { units } }: Variable): MapAxis["kind"] {
  if (/^degrees?_?n(orth)?$/i.test(String(units)) || /^lat(itude)?$/i.test(name)) return "latitude";
  return /^degrees?_?e(ast)?$/i.test(String(units)) || /^lon(gitude)?$/i.test(name) ? "longitude" : "other";
}

/** Within a twentieth of a step, which single precision and Gaussian grids need. */
function evenSpacing(indices: readonly number[], values: readonly number[]): MapAxis["even"] {
  const last = indices.length - 1;
  const step = (values[last] - values[0]) / (indices[last] - indices[0]);
  const first = values[0] - step * indices[0];
  const isEven =
    step !== 0 && values.every((value, i) => Math.abs(first + step * indices[i] - value) <= Math.abs(step) / 20);
  return isEven ? { first, step } : undefined;
}
