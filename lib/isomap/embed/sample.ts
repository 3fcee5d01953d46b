/** The rows that a report draws, gathered block by block and then packed. */
import { asBuffer, concat } from "../../arrays.ts";
import { type Colouring, type Scatter, timeOf } from "./picture.ts";
import { toColumns } from "./vectors.ts";

export type Cell = string | number | null;

export interface Sample {
  readonly rows: readonly number[];
  readonly coordinates: Float64Array;
  readonly ids?: readonly string[];
  readonly columns: readonly { readonly name: string; readonly cells: readonly Cell[] }[];
}

/** As many as the reports have colours. The rest are drawn as one. */
export const MOST_CLASSES = 12;
const MOST_AXES = 10;
const LONGEST_TEXT = 60;
/** Of the distinct texts of one column, so that the report stays small. */
const MOST_CHARACTERS = 2 ** 17;
const MISSING = /^(na|nan|n\/a|null)?$/i;

export const clip = (text: string): string => (text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text);

export function packFloats(values: ArrayLike<number>): string {
  return asBuffer(Float32Array.from(values)).toString("base64");
}

export function joinSamples(samples: readonly Sample[]): Sample {
  return {
    rows: samples.flatMap((sample) => sample.rows),
    coordinates: concat(
      Float64Array,
      samples.map((sample) => sample.coordinates),
    ),
    ids: samples[0].ids && samples.flatMap((sample) => sample.ids ?? []),
    columns: samples[0].columns.map(({ name }, i) => ({
      name,
      cells: samples.flatMap((sample) => sample.columns[i].cells),
    })),
  };
}

export function packAxes(coordinates: Float64Array, dims: number): string[] {
  return toColumns(coordinates, dims, Math.min(dims, MOST_AXES)).map(packFloats);
}

export function scatterOf({ rows, coordinates, ids, columns }: Sample, dims: number, total: number): Scatter {
  const colourings = [...columns, { name: "row", cells: rows }].map(({ name, cells }) =>
    colouringOf(clip(name), cells),
  );
  return { total, axes: packAxes(coordinates, dims), rows, ids, colourings };
}

function colouringOf(name: string, cells: readonly Cell[]): Colouring {
  const texts = cells.map((cell) => (cell === null || MISSING.test(String(cell).trim()) ? undefined : String(cell)));
  const counts = new Map<string, number>();
  for (const text of texts) if (text !== undefined) counts.set(text, (counts.get(text) ?? 0) + 1);
  const numbers = [...counts.keys()].map(Number);
  const isNumeric = numbers.every(Number.isFinite);
  if (isNumeric && counts.size > MOST_CLASSES) {
    const [low, high] = [numbers.reduce((a, b) => Math.min(a, b)), numbers.reduce((a, b) => Math.max(a, b))];
    return { name, range: [low, high], values: packFloats(texts.map((text) => (Number(text) - low) / (high - low))) };
  }
  const ranked = [...counts]
    .sort(([a, m], [b, n]) => (isNumeric ? Number(a) - Number(b) : n - m))
    .map(([text]) => text);
  const named = ranked.length > MOST_CLASSES ? ranked.slice(0, MOST_CLASSES - 1) : ranked;
  const own = named === ranked ? undefined : packTexts(texts, ranked);
  const times = own ? ranked.map(timeOf).sort((a, b) => a - b) : [];
  if (times.every(Number.isFinite) && times[0] < times[times.length - 1]) {
    const range = [times[0], times[times.length - 1]] as const;
    const shares = texts.map((text) => (timeOf(text ?? "") - range[0]) / (range[1] - range[0]));
    return { name, range, isDate: true, values: packFloats(shares), texts: own };
  }
  const codes = new Map(named.map((text, code) => [text, code]));
  return {
    name,
    classes: named === ranked ? named : [...named, `${ranked.length - named.length} others`],
    values: packFloats(texts.map((text) => (text === undefined ? Number.NaN : (codes.get(text) ?? named.length)))),
    texts: own,
  };
}

function packTexts(texts: readonly (string | undefined)[], ranked: readonly string[]): Colouring["texts"] {
  const codes = new Map<string | undefined, number>();
  let characters = 0;
  for (const text of ranked) {
    characters += text.length;
    if (characters > MOST_CHARACTERS) break;
    codes.set(text, codes.size);
  }
  return { distinct: ranked.slice(0, codes.size), codes: packFloats(texts.map((text) => codes.get(text) ?? -1)) };
}
