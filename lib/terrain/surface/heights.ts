/** A file as a grid of heights in metres, with NaN for every invalid pixel. */

import { type Crs, crsOf } from "../../crs/crs.ts";
import { type Vertical, verticalOf } from "../../crs/system.ts";
import { InputError } from "../../errors.ts";
import type { Affine } from "../../formats/tiff/metadata.ts";
import type { Samples } from "../../formats/tiff/samples.ts";
import type { Window } from "../../formats/tiff/window.ts";
import type { Source } from "../../source.ts";
import { openGrid, type StoredGrid } from "../read/grid.ts";
import { type HeightGrid, paged } from "./pages.ts";
import type { HeightMeaning, Reading, Remarks } from "./types.ts";

export interface HeightFile extends HeightGrid {
  /** The larger of a block as stored and as heights. */
  readonly blockBytes: number;
  readonly isByte: boolean;
  readonly transform?: Affine;
  readonly meaning: HeightMeaning;
  /** The unit that the file names, if it is not known. */
  readonly unknownUnit?: string;
  /** True only if the header already shows that the window holds no valid pixel. */
  isBlank(window: Window): boolean;
  /** The system that counts, and whether the reading gave it. */
  system(): Promise<{ crs?: Crs; isGiven: boolean }>;
}

interface Conversion {
  readonly nodata: readonly number[];
  /** From a stored value to metres. */
  readonly scale: number;
  readonly offset: number;
  /** Added once a height has been found plausible. */
  readonly lift: number;
}

const LOWEST_GROUND = -12_000;
const HIGHEST_GROUND = 9000;
/** Files made from text often mark gaps so, without saying it. */
const USUAL_MARKERS = [-9999, -999];
/** Another value this close to a marker shows it to be a true depth. */
const SEABED_SPREAD = 100;
/** More different values than this beyond the Earth's heights are no markers, but heights in another unit. */
const MOST_MARKERS = 16;

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(m|met(er|re)s?)$/, 1],
  [/^(ft|foot|feet|(international|intl) ?(foot|feet)|foot ?intl)$/, 0.3048],
  [/^(us ?(survey)? ?(ft|foot|feet)|(ft|foot|feet) ?us|survey (foot|feet))$/, 1200 / 3937],
  [/^(dm|decimet(er|re)s?)$/, 0.1],
  [/^(cm|centimet(er|re)s?)$/, 0.01],
  [/^(mm|millimet(er|re)s?)$/, 0.001],
  [/^(km|kilomet(er|re)s?)$/, 1000],
];

/** Tasks pass the `meaning` that the scan found, which saves them PROJ's database. Read it by whole pages. */
export async function openHeights(
  source: Source,
  reading: Reading,
  remarks?: Remarks,
  known?: HeightMeaning,
): Promise<HeightFile> {
  const grid = await openGrid(source, reading);
  const system = async (): Promise<{ crs?: Crs; isGiven: boolean }> => {
    const own = reading.crs === undefined || reading.keepsOwnCrs ? await grid.crs() : undefined;
    return { crs: own ?? reading.crs, isGiven: own === undefined };
  };
  const meaning = known ?? (await meaningOf(grid, reading, (await system()).crs));
  const conversion = {
    nodata: reading.nodata === undefined ? grid.nodata : [...grid.nodata, grid.asStored(reading.nodata)],
    scale: grid.scale * meaning.metresPerUnit,
    offset: grid.offset * meaning.metresPerUnit,
    lift: reading.offset ?? 0,
  };
  return {
    ...paged(grid),
    blockBytes: Math.max(grid.blockBytes, 4 * grid.blockWidth * grid.blockHeight),
    isByte: grid.isByte === true,
    transform: grid.transform,
    meaning,
    unknownUnit: meaning.statesUnit ? undefined : grid.unit || undefined,
    isBlank: (window) => grid.isBlank?.(window) === true,
    system,
    async read(window) {
      const [stored, mask] = await Promise.all([grid.read(window), grid.readMask?.(window)]);
      const { heights, markers, strays } = toMetres(mask ? masked(stored, mask) : stored, conversion);
      if (strays.size > MOST_MARKERS && reading.zUnit === undefined) throw notMetres(source, strays);
      for (const marker of markers) {
        remarks?.assume(`${marker} was taken to mark missing pixels where no value near it shows a seabed.`);
      }
      if (strays.size > 0) {
        remarks?.warn(
          `${source.name}: heights below −12,000 m or above 9,000 m were taken as no data. If they are real, ` +
            "check --z-unit; if they mark gaps, --nodata silences this.",
        );
      }
      return heights;
    },
  };
}

async function meaningOf(grid: StoredGrid, { zUnit }: Reading, stated: string | undefined): Promise<HeightMeaning> {
  const crs = crsOf(stated);
  const vertical: Partial<Vertical> = { ...(await grid.vertical?.()), ...(crs && (await verticalOf(crs))) };
  const unit = unitNamed(zUnit ?? grid.unit) ?? vertical.metresPerUnit;
  return {
    metresPerUnit: (unit ?? 1) * (vertical.isDepth ? -1 : 1),
    statesUnit: unit !== undefined,
    datum: vertical.isEllipsoidal === undefined ? "unstated" : vertical.isEllipsoidal ? "ellipsoid" : "sea",
  };
}

function masked(values: Samples, mask: Samples): Samples {
  const shown = values instanceof Float32Array ? values : Float64Array.from(values);
  for (let i = 0; i < mask.length; i++) if (mask[i] === 0) shown[i] = Number.NaN;
  return shown;
}

/** `markers` are the undeclared ones that it met, and `strays` a few of the heights that the Earth does not have. */
function toMetres(
  values: Samples,
  { nodata, scale, offset, lift }: Conversion,
): { heights: Float32Array; markers: number[]; strays: Set<number> } {
  const [least, most] = rangeOf(values);
  const isInRange = (value: number): boolean => value >= least && value <= most;
  const declared = nodata.filter(isInRange);
  const markers = USUAL_MARKERS.filter((marker) => isInRange(marker) && isMarker(values, marker, declared));
  const missing = [...declared, ...markers];
  const strays = new Set<number>();
  const isUnchanged = missing.length === 0 && scale === 1 && offset === 0 && lift === 0;
  const heights = values instanceof Float32Array ? values : new Float32Array(values.length);
  if (isUnchanged && least >= LOWEST_GROUND && most <= HIGHEST_GROUND) {
    if (heights !== values) heights.set(values);
    return { heights, markers, strays };
  }
  const [first = Number.NaN, ...others] = missing;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const height = value * scale + offset;
    if (value === first || (others.length > 0 && others.includes(value))) heights[i] = Number.NaN;
    else if (height >= LOWEST_GROUND && height <= HIGHEST_GROUND) heights[i] = height + lift;
    else {
      if (Number.isFinite(value) && strays.size <= MOST_MARKERS) strays.add(height);
      heights[i] = Number.NaN;
    }
  }
  return { heights, markers, strays };
}

/** It passes over NaN. */
function rangeOf(values: Samples): [least: number, most: number] {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

function isMarker(values: Samples, marker: number, declared: readonly number[]): boolean {
  if (declared.includes(marker) || !values.includes(marker)) return false;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Math.abs(value - marker) <= SEABED_SPREAD && value !== marker && !declared.includes(value)) return false;
  }
  return true;
}

function notMetres(source: Source, strays: ReadonlySet<number>): InputError {
  const furthest = [...strays].reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return new InputError(
    source.name,
    `it holds heights such as ${Number(furthest.toPrecision(6))} m, which the Earth does not have, and too many to be ` +
      "markers of gaps. Give their unit with --z-unit, or leave the file out with --exclude.",
  );
}

function unitNamed(name: string): number | undefined {
  const words = name
    .toLowerCase()
    .replace(/[^a-z]+/g, " ")
    .trim();
  return UNITS.find(([pattern]) => pattern.test(words))?.[1];
}
