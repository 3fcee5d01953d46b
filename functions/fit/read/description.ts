/** An ensemble in a few figures, read from a few headers or written by hand. */

import * as z from "zod/mini";
import { along, isByPoint, runsOf } from "../../../lib/fit/read/layout.ts";
import { medianStep, type TimeAxis, tryTimes } from "../../../lib/fit/time/axis.ts";
import { MOST_DIMENSIONS, product } from "../../../lib/formats/dataset.ts";
import type { DType } from "../../../lib/formats/dtype.ts";
import { fitsFloat32 } from "../../../lib/formats/packing.ts";
import type { InputAccess } from "../../runtime/stage.ts";
import { count } from "../../shared/figures.ts";
import type { CommonOptions } from "../options.ts";
import { selectionOf } from "./agreement.ts";
import { findMembers, leadOf, openMember, roleOf, tableFormatOf } from "./members.ts";

export interface InputDescription {
  /** The grid, before `--select`. */
  readonly shape: readonly number[];
  /** Its dimensions. Default: those that `.npy` files would have. */
  readonly dimensions?: readonly string[];
  readonly runs: number;
  /** The dimensions of the runs. A `--select` along them is already counted in `runs`. */
  readonly pooled?: readonly string[];
  /** Files or Zarr stores. Default 1. */
  readonly files?: number;
  /** Of a stored value. Default 4. */
  readonly valueBytes?: number;
  /** Of an unpacked value. Default 4, or 8 if stored values take 8. */
  readonly sampleBytes?: 4 | 8;
  /** Whether a file keeps each point's runs together. */
  readonly byPoint?: boolean;
  /** Set if the values are stored in chunks. */
  readonly chunk?: { readonly runs: number; readonly shape: readonly number[] };
  /** Decoded bytes over stored bytes. Default 1. */
  readonly compression?: number;
  /** Set for text tables, which are parsed whole. */
  readonly textBytes?: number;
  /** Set if the runs are steps of time: the days from one to the next. Default 1 with an option of time. */
  readonly stepDays?: number;
  /** Whether the tables are long. */
  readonly isLong?: boolean;
}

const lengths = z.array(count).check(z.minLength(1), z.maxLength(MOST_DIMENSIONS));

export const schema: z.ZodMiniType<InputDescription> = z
  .strictObject({
    shape: lengths,
    dimensions: z.optional(z.array(z.string())),
    runs: count.check(z.lte(1e9)),
    pooled: z.optional(z.array(z.string())),
    files: z.optional(count.check(z.lte(1e6))),
    valueBytes: z.optional(z.literal([1, 2, 4, 8])),
    sampleBytes: z.optional(z.literal([4, 8])),
    byPoint: z.optional(z.boolean()),
    chunk: z.optional(z.strictObject({ runs: count, shape: lengths })),
    compression: z.optional(z.number().check(z.gte(1))),
    textBytes: z.optional(count),
    stepDays: z.optional(z.number().check(z.gt(0))),
    isLong: z.optional(z.boolean()),
  })
  .check(
    z.refine(({ shape, runs }) => product(shape) * runs <= 2 ** 46, {
      path: ["shape"],
      error: "holds over 2^46 samples.",
    }),
    z.refine(({ runs, files = 1 }) => files <= runs, { path: ["files"], error: "cannot be more than the runs." }),
    z.refine(
      ({ shape, dimensions, chunk }) =>
        [dimensions, chunk?.shape].every((list) => !list || list.length === shape.length),
      {
        path: ["shape"],
        error: "must be as long as dimensions and chunk.shape.",
      },
    ),
  );

export async function describeInput(access: InputAccess<CommonOptions>): Promise<InputDescription> {
  const files = await access.inputs();
  const members = findMembers(files);
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  const format = await tableFormatOf(members[0], access);
  if (format && !members[0].store) {
    const { describeTables } = await import("./formats/describe-tables.ts");
    return describeTables(members[0].file, members.length, format, bytes, access);
  }
  const first = await openMember(members[0], access, await roleOf(members, access));
  const { layout, variable, packing, grid } = first;
  // The first file of a series is often a short one, so one from the middle stands for the others.
  const isSeries = members.length > 2 && layout.runAxes.length > 0;
  const middle = isSeries ? await openMember(members[members.length >> 1], access, leadOf(first)) : first;
  const runs = runsOf(layout) + runsOf(middle.layout) * (members.length - 1);
  const dated = first.isTimed ? await tryTimes(first.name, first.time as TimeAxis, selectionOf(first)) : undefined;
  const { chunkShape, runAxes, gridAxes, valueBytes } = layout;
  const onGrid = (values: readonly number[]): number[] => (grid.length > 0 ? along(gridAxes, values) : [1]);
  const compression = Math.round((10 * (runs / runsOf(layout)) * product(layout.shape) * valueBytes) / bytes) / 10;
  return {
    shape: onGrid(layout.shape),
    dimensions: grid.length > 0 ? grid : ["point"],
    runs,
    pooled: runAxes.map((axis) => variable.dimensions[axis]),
    files: members.length,
    valueBytes,
    sampleBytes: fitsFloat32(variable.dtype as DType, packing) ? 4 : 8,
    byPoint: isByPoint(layout),
    ...(chunkShape && {
      chunk: { runs: product(along(runAxes, chunkShape)), shape: onGrid(chunkShape) },
      compression: Math.max(1, compression),
    }),
    ...(dated && { stepDays: dated.times.length > 1 ? medianStep(dated.times) : 1 }),
  };
}
