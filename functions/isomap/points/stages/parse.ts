/** Reads the pieces of each block of the set. */

import { concat, indices } from "../../../../lib/arrays.ts";
import { FILES_AT_ONCE } from "../../../../lib/batches.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { groupStores } from "../../../../lib/formats/open-dataset.ts";
import { quote } from "../../../../lib/formats/text/cells.ts";
import { readArrayPoints } from "../../../../lib/isomap/points/array.ts";
import { type Batch, joinCells, keepUsable, type Usable, widerKind } from "../../../../lib/isomap/points/batch.ts";
import { latitudeAndLongitude } from "../../../../lib/isomap/points/globe.ts";
import { blankMarkers, type Lows, lowsOf, markersAmong } from "../../../../lib/isomap/points/markers.ts";
import { listNames } from "../../../../lib/isomap/points/schema.ts";
import { spaceOf } from "../../../../lib/isomap/points/space.ts";
import { readPoints } from "../../../../lib/isomap/points/table.ts";
import type { LabelKind, Space } from "../../../../lib/isomap/points/types.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { readRows } from "../../../shared/read-tables.ts";
import { readColumns } from "../../../shared/shuffle.ts";
import { UNPACKED_TEXT } from "../../../shared/text.ts";
import { openPointArray } from "../arrays.ts";
import { filesOf } from "../files.ts";
import type { PointOptions } from "../options.ts";
import { type Carried, saveIndex, savePointBlock } from "../sets.ts";
import { keys, type Parsed, type Reading, type Surveyed } from "../state.ts";
import { ENTRIES } from "./sort-entries.ts";
import type { Piece } from "./survey.ts";

interface Counted {
  readonly rows: number;
  readonly points: number;
  readonly kinds: readonly LabelKind[];
  /** Whether any value is large enough for its square to be held, and whether any is not 0. */
  readonly size: "zero" | "tiny" | "usual";
  readonly lows: Lows;
  readonly gaps: readonly (readonly [column: number, cells: number])[];
  readonly firstGap?: Usable["firstGap"];
}

const SMALLEST_SCALE = 1e-100;
/** The share of the rows that `--missing auto` may leave out. */
const MOST_DROPPED = 0.05;
const COLUMNS_SHOWN = 8;

/** A second reading makes another set, so that no late task of the first can write into it. */
const keyOfSet = ({ key }: Reading, markers: Surveyed["markers"]): string =>
  markers.length > 0 ? `${key}/unmarked` : key;

const parse: FanOut<PointOptions, { reading: Reading } & Surveyed, number, Counted, Parsed> = {
  plan: async ({ blockCount }) => indices(blockCount),

  async each(block, { reading, isMatrix, markers }, task) {
    const key = keyOfSet(reading, markers);
    const { scratch } = task;
    const { features, id, labels } = await scratch.load(keys.choice(reading.key));
    const pieces = await scratch.load(keys.pieces(reading.key, block));
    const rows = pieces.reduce((sum, piece) => sum + piece.rows, 0);
    if (pieces[0].table?.format === "libsvm")
      task.requireMemory(8 * rows * features.length, "A block of points", "Lower --partition-size.");
    const batches = await readBatches(pieces, reading, task);
    const missing = reading.option === "truth" || isMatrix ? "keep" : task.options.missing;
    const space = await knownSpace(reading, features, task);
    const dimensions = features.length;
    for (const { values } of batches) blankMarkers({ values, dimensions }, markers);
    const kept = batches.map((batch) => keepUsable(batch, { features, missing, space }));
    const lows = kept.flatMap(({ values, hasLows }) =>
      hasLows && missing !== "keep" ? lowsOf({ values, dimensions }) : [],
    );
    const values =
      kept.length === 1
        ? kept[0].values
        : concat(
            Float64Array,
            kept.map((one) => one.values),
          );
    const usable = concat(
      Uint8Array,
      kept.map((one) => one.usable),
    );
    const points = values.length / dimensions;
    await savePointBlock(scratch, key, block, { values, dimensions });
    if (points < usable.length) await scratch.write(keys.usable(key, block), usable);
    const carried: Carried = {
      ids: id === undefined ? undefined : batches.flatMap((batch) => batch.ids ?? []),
      labels: labels.map((_, label) => joinCells(batches.map((batch) => batch.labels[label]))),
    };
    if (carried.ids || labels.length > 0) await scratch.save(keys.carried(key, block), carried);
    const kinds = carried.labels.map((cells) => cells.kind);
    const firstGap = kept.find((one) => one.firstGap)?.firstGap;
    return { rows, points, kinds, size: sizeOf(values), lows, gaps: kept.flatMap(({ gaps }) => [...gaps]), firstGap };
  },

  async gather(blocks, { reading, markers: known }, task) {
    const { option } = reading;
    const key = keyOfSet(reading, known);
    const columns = await task.scratch.load(keys.choice(reading.key));
    const kinds = columns.labels.map((_, label) => blocks.map((block) => block.kinds[label]).reduce(widerKind));
    const read = await saveIndex(task.scratch, key, { columns, kinds, hasIds: columns.id !== undefined }, blocks);
    const markers = markersAmong(blocks.flatMap(({ lows }) => lows));
    if (markers.length > 0 && known.length === 0) {
      const values = [...new Set(markers.map(({ value }) => value))].join(" and ");
      const names = listNames([...new Set(markers.map(({ column }) => columns.features[column]))]);
      task.assume(
        `${values} in ${names} was taken as missing, since no other value comes near. If it is a reading, rescale the column.`,
      );
      task.release(`${key}/values`, `${key}/usable`, `${key}/carried`);
      return { read, needsScaling: false, parsesAgain: true, markers };
    }
    if (task.options.missing === "auto" && read.rows - read.points > MOST_DROPPED * read.rows) {
      throw tooManyGaps(blocks, columns.features, read.rows - read.points, read.rows);
    }
    const { name } = (await filesOf(task, option))[0];
    const [rows, dropped] = [formatCount(read.rows), formatCount(read.rows - read.points)];
    if (read.points === 0) {
      throw new InputError(name, `all ${rows} rows lack a feature. Choose complete columns with --columns.`);
    }
    const sizes = new Set(blocks.map((block) => block.size));
    if (!reading.like && !option && sizes.has("tiny") && !sizes.has("usual")) {
      throw new InputError(
        name,
        `every value is below ${SMALLEST_SCALE}, too small to be squared. Rescale the points.`,
      );
    }
    if (read.points < read.rows) {
      task.warn(`${option ? `--${option}: ` : ""}${dropped} of ${rows} rows lack a feature and were left out.`);
    }
    const space = await knownSpace(reading, columns.features, task);
    if (space?.metric === "haversine" && !task.options.metric && !reading.like) {
      task.assume(
        "The features are latitude and longitude, so distances are metres on the globe. --metric euclidean keeps degrees.",
      );
    }
    if (space) await task.scratch.save(keys.space(key), space);
    task.release(keys.sources(reading.key), `${UNPACKED_TEXT}/${reading.key}`);
    return { read, needsScaling: !space, parsesAgain: false, markers: [] };
  },
};
export default parse;

/** Unless it depends on these very points. */
async function knownSpace(
  { like, option }: Reading,
  features: readonly string[],
  { scratch, options }: Task<PointOptions>,
): Promise<Space | undefined> {
  if (like !== undefined) return scratch.load(keys.space(like));
  if (option === "truth") return { metric: "euclidean" };
  if (options.scale === "standard") return undefined;
  const isOnGlobe = features.length === 2 && latitudeAndLongitude(features) !== undefined;
  return spaceOf(options.metric ?? (isOnGlobe ? "haversine" : "euclidean"), features);
}

function tooManyGaps(
  blocks: readonly Counted[],
  features: readonly string[],
  dropped: number,
  rows: number,
): InputError {
  const counts = new Map<number, number>();
  for (const [column, cells] of blocks.flatMap(({ gaps }) => gaps))
    counts.set(column, (counts.get(column) ?? 0) + cells);
  const worst = [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]).slice(0, COLUMNS_SHOWN);
  const list = worst.map(([column, cells]) => `${formatCount(cells)} in ${quote(features[column])}`).join(", ");
  const { file, place } = blocks.find(({ firstGap }) => firstGap)?.firstGap ?? {};
  return new InputError(
    file,
    `${place}: the value is missing. ${formatCount(dropped)} of ${formatCount(rows)} rows lack a feature, which is over 5%: ${list}${counts.size > COLUMNS_SHOWN ? " and others" : ""}. Leave those rows out with --missing drop, or the columns with --label.`,
  );
}

async function readBatches(
  pieces: readonly Piece[],
  { key, option }: Reading,
  task: Task<PointOptions>,
): Promise<Batch[]> {
  const inputs = pieces.every(({ table }) => table) ? [] : groupStores(await filesOf(task, option));
  return mapConcurrently(pieces, FILES_AT_ONCE, async (piece) => {
    const { positions } = piece;
    if (!piece.table) {
      const entries =
        piece.reducer === undefined ? undefined : await readColumns(task, keys.entries(key), ENTRIES, piece.reducer);
      return readArrayPoints(await openPointArray(inputs[piece.input], task, option), piece, positions, entries);
    }
    const { features, id = [], labels } = positions;
    const rows = await readRows(piece.table, piece.part, [features, id, labels].flat(), task);
    return readPoints(rows, piece.part, positions);
  });
}

function sizeOf(values: Float64Array): Counted["size"] {
  if (values.some((value) => Math.abs(value) >= SMALLEST_SCALE)) return "usual";
  return values.some((value) => value !== 0) ? "tiny" : "zero";
}
