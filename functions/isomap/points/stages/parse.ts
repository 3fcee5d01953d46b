/** Reads each part into a block of the set. */
import { InputError } from "../../../../lib/errors.ts";
import { type Batch, keepUsable, widerKind } from "../../../../lib/isomap/points/batch.ts";
import { readNpyPoints } from "../../../../lib/isomap/points/npy.ts";
import { parsePoints } from "../../../../lib/isomap/points/text.ts";
import type { LabelKind, Space } from "../../../../lib/isomap/points/types.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { readPart, type TextPart, UNPACKED_TEXT } from "../../../shared/text.ts";
import type { PointOptions } from "../../options.ts";
import { filesOf } from "../files.ts";
import { type Carried, saveIndex, savePointBlock } from "../sets.ts";
import { keys, type Parsed, type Reading } from "../state.ts";
import type { Located, Part } from "./survey.ts";

interface Counted {
  readonly rows: number;
  readonly points: number;
  readonly kinds: readonly LabelKind[];
  /** Whether any value is large enough for its square to be held, and whether any is not 0. */
  readonly size: "zero" | "tiny" | "usual";
}

const MOST_ROWS = 2 ** 31 - 2;
const SMALLEST_SCALE = 1e-100;
/** What the library takes for each number in a list, as it builds JavaScript arrays. */
const LIST_ENTRY_BYTES = 48;

const parse: FanOut<PointOptions, { reading: Reading }, Part & { block: number }, Counted, Parsed> = {
  async plan({ reading }, task) {
    return (await task.scratch.load(keys.parts(reading.key))).map((part, block) => ({ ...part, block }));
  },

  async each(part, { reading }, task) {
    const { key, option } = reading;
    const { scratch } = task;
    const { features } = await scratch.load(keys.choice(key));
    const batch = await readBatch(part, await scratch.load(keys.source(key, part.file)), task);
    const missing = option === "truth" ? "keep" : task.options.missing;
    const { values, usable } = keepUsable(batch, { features, missing, space: await knownSpace(reading, task) });
    const points = values.length / features.length;
    await savePointBlock(scratch, key, part.block, { values, dimensions: features.length });
    if (points < batch.rows) await scratch.write(keys.usable(key, part.block), usable);
    const carried: Carried = { ids: batch.ids, labels: batch.labels };
    if (batch.ids || batch.labels.length > 0) await scratch.save(keys.carried(key, part.block), carried);
    return { rows: batch.rows, points, kinds: batch.labels.map((cells) => cells.kind), size: sizeOf(values) };
  },

  async gather(blocks, { reading }, task) {
    const { key, option } = reading;
    const columns = await task.scratch.load(keys.choice(key));
    const kinds = columns.labels.map((_, label) => blocks.map((block) => block.kinds[label]).reduce(widerKind));
    const read = await saveIndex(task.scratch, key, { columns, kinds, hasIds: columns.id !== undefined }, blocks);
    const { name } = (await filesOf(task, option))[0];
    const [rows, dropped] = [formatCount(read.rows), formatCount(read.rows - read.points)];
    if (read.rows > MOST_ROWS)
      throw new InputError(name, `there are ${rows} rows, and the limit is 2^31. Take a sample.`);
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

async function readBatch(part: Part, located: Located, task: Task<PointOptions>): Promise<Batch> {
  const { file, schema, positions } = located;
  if (located.format === "npy") return readNpyPoints(task.open(file), located.array, part, positions);
  if (located.format === "text") {
    return parsePoints(await readPart(part.text as TextPart, task), part.to - part.from, schema, positions);
  }
  const rows = located.groups.slice(part.from, part.to).reduce((sum, group) => sum + group.rows, 0);
  const longest = located.lengths.reduce((a, b) => Math.max(a, b), 1);
  const bytes = rows * (8 * schema.names.length + LIST_ENTRY_BYTES * longest);
  task.requireMemory(bytes, `A row group of ${file.name}`, "Write it again with a smaller row_group_size, or as .npy.");
  const { openParquet } = await import("../../../../lib/formats/parquet/read.ts");
  const { readParquetPoints } = await import("../../../../lib/isomap/points/parquet.ts");
  return readParquetPoints(await openParquet(task.open(file), task), located, part, positions);
}

function sizeOf(values: Float64Array): Counted["size"] {
  if (values.some((value) => Math.abs(value) >= SMALLEST_SCALE)) return "usual";
  return values.some((value) => value !== 0) ? "tiny" : "zero";
}
