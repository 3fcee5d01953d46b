/** Reads the pieces of each block of the set. */
import { concat, indices } from "../../../../lib/arrays.ts";
import { FILES_AT_ONCE } from "../../../../lib/batches.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { groupStores } from "../../../../lib/formats/open-dataset.ts";
import { readArrayPoints } from "../../../../lib/isomap/points/array.ts";
import { type Batch, joinCells, keepUsable, widerKind } from "../../../../lib/isomap/points/batch.ts";
import { readPoints } from "../../../../lib/isomap/points/table.ts";
import type { LabelKind, Space } from "../../../../lib/isomap/points/types.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { readRows } from "../../../shared/read-tables.ts";
import { UNPACKED_TEXT } from "../../../shared/text.ts";
import { filesOf, openPointArray } from "../files.ts";
import type { PointOptions } from "../options.ts";
import { type Carried, saveIndex, savePointBlock } from "../sets.ts";
import { keys, type Parsed, type Reading, type Surveyed } from "../state.ts";
import type { Piece } from "./survey.ts";

interface Counted {
  readonly rows: number;
  readonly points: number;
  readonly kinds: readonly LabelKind[];
  /** Whether any value is large enough for its square to be held, and whether any is not 0. */
  readonly size: "zero" | "tiny" | "usual";
}

const SMALLEST_SCALE = 1e-100;

const parse: FanOut<PointOptions, { reading: Reading } & Surveyed, number, Counted, Parsed> = {
  plan: async ({ blockCount }) => indices(blockCount),

  async each(block, { reading }, task) {
    const { key, option } = reading;
    const { scratch } = task;
    const { features, id, labels } = await scratch.load(keys.choice(key));
    const batches = await readBatches(await scratch.load(keys.pieces(key, block)), option, task);
    const missing = option === "truth" ? "keep" : task.options.missing;
    const space = await knownSpace(reading, task);
    const kept = batches.map((batch) => keepUsable(batch, { features, missing, space }));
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
    const points = values.length / features.length;
    await savePointBlock(scratch, key, block, { values, dimensions: features.length });
    if (points < usable.length) await scratch.write(keys.usable(key, block), usable);
    const carried: Carried = {
      ids: id === undefined ? undefined : batches.flatMap((batch) => batch.ids ?? []),
      labels: labels.map((_, label) => joinCells(batches.map((batch) => batch.labels[label]))),
    };
    if (carried.ids || labels.length > 0) await scratch.save(keys.carried(key, block), carried);
    return { rows: usable.length, points, kinds: carried.labels.map((cells) => cells.kind), size: sizeOf(values) };
  },

  async gather(blocks, { reading }, task) {
    const { key, option } = reading;
    const columns = await task.scratch.load(keys.choice(key));
    const kinds = columns.labels.map((_, label) => blocks.map((block) => block.kinds[label]).reduce(widerKind));
    const read = await saveIndex(task.scratch, key, { columns, kinds, hasIds: columns.id !== undefined }, blocks);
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
    const space = await knownSpace(reading, task);
    if (space) await task.scratch.save(keys.space(key), space);
    task.release(keys.sources(key), `${UNPACKED_TEXT}/${key}`);
    return { read, needsScaling: !space };
  },
};
export default parse;

/** Unless it depends on these very points. */
async function knownSpace(
  { like, option }: Reading,
  { scratch, options }: Task<PointOptions>,
): Promise<Space | undefined> {
  if (like !== undefined) return scratch.load(keys.space(like));
  if (option === "truth") return { metric: "euclidean" };
  return options.scale === "standard" ? undefined : { metric: options.metric ?? "euclidean" };
}

async function readBatches(
  pieces: readonly Piece[],
  option: Reading["option"],
  task: Task<PointOptions>,
): Promise<Batch[]> {
  const inputs = pieces.every(({ table }) => table) ? [] : groupStores(await filesOf(task, option));
  return mapConcurrently(pieces, FILES_AT_ONCE, async (piece) => {
    const { positions } = piece;
    if (!piece.table) return readArrayPoints(await openPointArray(inputs[piece.input], task, option), piece, positions);
    const { features, id = [], labels } = positions;
    const rows = await readRows(piece.table, piece.part, [features, id, labels].flat(), task);
    return readPoints(rows, piece.part, positions);
  });
}

function sizeOf(values: Float64Array): Counted["size"] {
  if (values.some((value) => Math.abs(value) >= SMALLEST_SCALE)) return "usual";
  return values.some((value) => value !== 0) ? "tiny" : "zero";
}
