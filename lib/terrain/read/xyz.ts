/** Gridded XYZ text: the centre and the height of a pixel on each line, in any order, with any of them missing. */
import { InputError } from "../../errors.ts";
import { COMMA, POINT, parseNumber } from "../../formats/text/numbers.ts";
import type { Source } from "../../source.ts";
import { PIECE_VALUES, requireMissing, runsOf, type TextFile } from "./text.ts";

interface Dialect {
  /** Lines before the first point. */
  readonly headerLines: number;
  readonly decimalMark: number;
  /** The columns of x, y and z. */
  readonly columns: readonly number[];
}

interface Axis {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

const LINE_FEED = 10;
const HASH = 35;
const COLUMN_NAMES = [/^(x|lon|east)/i, /^(y|lat|north)/i, /^(z|h|alt|elev)/i];
const MOST_COORDINATES = 2 ** 21;
/** How far a coordinate may stray from the grid, in steps, as it does when written with few digits. */
const OFF_GRID_STEPS = 0.1;
/** Scattered points with rounded coordinates lie on a grid too, but fill almost none of it. */
const MOST_CELLS_PER_POINT = 200;

/** Reads the whole file once, to find its grid. `head` is its start. */
export async function openXyz(source: Source, head: string): Promise<TextFile> {
  const dialect = dialectOf(source, head);
  const xs = new Set<number>();
  const ys = new Set<number>();
  let points = 0;
  await forEachPoint(source, dialect, (x, y) => {
    points++;
    if (xs.add(x).size + ys.add(y).size > MOST_COORDINATES) throw pointCloud(source);
  });
  if (xs.size < 2 || ys.size < 2) {
    throw new InputError(source.name, "its points span no area, so they tell no grid. Leave it out with --exclude.");
  }
  const across = axisOf(source, xs);
  const up = axisOf(source, ys);
  const width = across.count;
  const height = up.count;
  if (width * height > MOST_CELLS_PER_POINT * points) throw pointCloud(source);
  const north = up.first + (height - 0.5) * up.step;
  return {
    grid: { width, height, transform: [across.first - across.step / 2, across.step, 0, north, 0, -up.step] },
    // A grid that does not fit takes a pass over the text for each band of rows.
    async convert(sink, memoryBytes) {
      const total = width * height;
      const room = PIECE_VALUES * Math.max(1, Math.floor(memoryBytes / 4 / PIECE_VALUES));
      for (let first = 0; first < total; first += room) {
        const band = new Float32Array(Math.min(room, total - first)).fill(Number.NaN);
        await forEachPoint(source, dialect, (x, y, z) => {
          const row = height - 1 - Math.round((y - up.first) / up.step);
          const cell = row * width + Math.round((x - across.first) / across.step) - first;
          if (cell >= 0 && cell < band.length) band[cell] = z;
        });
        for (let at = 0; at < band.length; at += PIECE_VALUES) await sink(band.subarray(at, at + PIECE_VALUES));
      }
    },
  };
}

function dialectOf(source: Source, head: string): Dialect {
  const lines = head.replaceAll('"', " ").split("\n");
  const headerLines = lines.findIndex((line) => /^\s*[+-]?\.?\d[\d.eE+-]*[\s,;]+[+-]?\.?\d/.test(line));
  if (headerLines < 0) {
    throw new InputError(
      source.name,
      "is neither an Esri ASCII grid nor lines of x, y and z. Leave it out with --exclude.",
    );
  }
  const words = lines[headerLines].trim().split(/[\s;]+/);
  const hasDecimalCommas = words.length >= 3 && words.every((word) => !/^,|,$/.test(word));
  const names = (lines.slice(0, headerLines).findLast((line) => line.trim()) ?? "").match(/[^\s,;#/]+/g) ?? [];
  const named = COLUMN_NAMES.map((pattern) => names.findIndex((name) => pattern.test(name)));
  const cells = hasDecimalCommas ? words.length : lines[headerLines].trim().split(/[\s,;]+/).length;
  const isNamed = names.length === cells && !named.includes(-1);
  return { headerLines, decimalMark: hasDecimalCommas ? COMMA : POINT, columns: isNamed ? named : [0, 1, 2] };
}

async function forEachPoint(
  source: Source,
  { headerLines, decimalMark, columns }: Dialect,
  visit: (x: number, y: number, z: number) => void,
): Promise<void> {
  const isSeparator = new Uint8Array(256).fill(1, 0, 33);
  for (const character of decimalMark === COMMA ? ';"' : ';",') isSeparator[character.charCodeAt(0)] = 1;
  const cells = new Float64Array(Math.max(...columns) + 1);
  const [x, y, z] = columns;
  let line = 0;
  const readLine = (run: Buffer, from: number, end: number): void => {
    let count = 0;
    for (let at = from; count < cells.length; count++) {
      while (at < end && isSeparator[run[at]]) at++;
      if (at === end || run[at] === HASH) break;
      const start = at;
      while (!isSeparator[run[at]]) at++;
      let value = parseNumber(run, start, at);
      if (Number.isNaN(value)) value = parseNumber(run, start, at, decimalMark);
      if (Number.isNaN(value) && columns.includes(count))
        requireMissing(source, run.toString("latin1", start, at), line);
      cells[count] = value;
    }
    if (count === 0) return;
    // An empty last cell after a separator is a missing height.
    if (count === z && /[,;]\s*$/.test(run.toString("latin1", from, end))) cells[count++] = Number.NaN;
    if (count < cells.length || !Number.isFinite(cells[x] + cells[y])) {
      throw new InputError(
        source.name,
        `line ${line} does not have x, y and z. The file may be cut short: fetch it again.`,
      );
    }
    visit(cells[x], cells[y], cells[z]);
  };
  for await (const run of runsOf(source, (byte) => byte === LINE_FEED)) {
    for (let at = 0; at < run.length; ) {
      const end = run.indexOf(LINE_FEED, at);
      if (++line > headerLines) readLine(run, at, end);
      at = end + 1;
    }
  }
}

/** The least gap counts the steps. Their length then comes from the whole span, which rounded digits disturb less. */
function axisOf(source: Source, distinct: ReadonlySet<number>): Axis {
  const values = Float64Array.from(distinct).sort();
  const first = values[0];
  const last = values[values.length - 1];
  const noise = 1e-12 * Math.max(Math.abs(first), Math.abs(last));
  const gaps = values.slice(1).map((value, i) => value - values[i]);
  const least = gaps.reduce((smallest, gap) => (gap > noise ? Math.min(smallest, gap) : smallest), Infinity);
  const single = gaps.filter((gap) => gap > noise && gap < 1.5 * least);
  const typical = single.reduce((sum, gap) => sum + gap, 0) / single.length;
  const steps = gaps.reduce((sum, gap) => sum + Math.round(gap / typical), 0);
  const step = (last - first) / steps;
  const isOnGrid = (value: number): boolean => {
    const place = (value - first) / step;
    return Math.abs(place - Math.round(place)) <= OFF_GRID_STEPS;
  };
  if (!values.every(isOnGrid)) throw pointCloud(source);
  return { first, step, count: steps + 1 };
}

function pointCloud(source: Source): InputError {
  return new InputError(
    source.name,
    "its points do not fill an even grid, so it is a point cloud. Grid it, as with gdal_grid or PDAL, " +
      "or leave it out with --exclude.",
  );
}
