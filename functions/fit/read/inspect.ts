/** Reads every file's header, checks that the files agree, and settles how the samples will be read. */

import { prefixSums, ranges } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { InputError } from "../../../lib/errors.ts";
import { chunkBytesOf } from "../../../lib/fit/read/extract.ts";
import { along, isByPoint, type Layout } from "../../../lib/fit/read/layout.ts";
import type { RunCount } from "../../../lib/fit/read/tiles.ts";
import { readTimes, type TimeAxis } from "../../../lib/fit/time/axis.ts";
import { describeBlocks, impliedBlock } from "../../../lib/fit/time/blocks.ts";
import { joinSeries, type TimedFile } from "../../../lib/fit/time/series.ts";
import { product } from "../../../lib/formats/dataset.ts";
import type { DType } from "../../../lib/formats/dtype.ts";
import { fitsFloat32 } from "../../../lib/formats/packing.ts";
import type { Coordinator, FanOut, Task } from "../../runtime/stage.ts";
import type { Ensemble, Inspected } from "../ensemble.ts";
import type { CommonOptions, FitOptions } from "../options.ts";
import { comparer, selectionOf, unitsOf } from "./agreement.ts";
import { CATALOGUE, TILING } from "./catalogue.ts";
import { findMembers, type Lead, leadOf, type OpenMember, openMember, roleOf } from "./members.ts";
import { outputNames } from "./names.ts";
import type { Role } from "./pooling.ts";
import { changesSteps, planReduction, reductionKeys, sizeReduction } from "./reduction.ts";
import { chooseStrategy, runCountOf, type Strategy } from "./strategy.ts";

export const MEMBERS_PER_TASK = 250;
const MEMBERS_AT_ONCE = 8;

interface Header extends RunCount {
  readonly isSingle: boolean;
  readonly chunkBytes: number;
  /** Set if the dates are needed. */
  readonly timed?: Pick<TimedFile, "name" | "calendar" | "times" | "step">;
  /** Of the first member only. */
  readonly first?: { readonly lead: Lead; readonly layout: Layout; readonly units?: string; readonly name?: string };
}

interface Batch {
  readonly from: number;
  readonly to: number;
  readonly role: Role;
}

/** Long tables are one member, however many files hold their rows. */
const inspect: FanOut<CommonOptions, { readonly isLong: boolean }, Batch, Header[], Inspected> = {
  async plan({ isLong }, task) {
    const members = findMembers(await task.inputs()).slice(0, isLong ? 1 : undefined);
    const role = await roleOf(members, task);
    return ranges(members.length, MEMBERS_PER_TASK).map((range) => ({ ...range, role }));
  },

  async each({ from, to, role }, { isLong }, task) {
    const members = findMembers(await task.inputs());
    const first = await openMember(members[0], task, role);
    const lead = leadOf(first);
    const compare = comparer(first, task.warn);
    return mapConcurrently(members.slice(from, to), MEMBERS_AT_ONCE, async (member) => {
      if (member.index === 0) {
        const name = isLong ? first.variable.name : lead.variable;
        return {
          ...(await headerOf(first)),
          first: { lead, layout: first.layout, units: unitsOf(first.variable), name },
        };
      }
      const other = await openMember(member, task, lead);
      if (other.isTimed !== first.isTimed) {
        const [dated, undated] = first.isTimed ? [first, other] : [other, first];
        throw new InputError(undated.name, `has no dates, but ${dated.name} has. Give files of one kind.`);
      }
      await compare(other);
      return headerOf(other);
    });
  },

  gather: (results, { isLong }, task) => settle(results.flat(), isLong, task),
};
export default inspect;

async function headerOf(member: OpenMember): Promise<Header> {
  const { layout, variable, packing } = member;
  const isSingle = fitsFloat32(variable.dtype as DType, packing);
  const header = { ...runCountOf(layout), isSingle, chunkBytes: chunkBytesOf(layout) };
  if (!member.isTimed) return header;
  const { calendar, times } = await readTimes(member.name, member.time as TimeAxis, selectionOf(member));
  return { ...header, timed: { name: member.name, calendar, times, step: member.contents.step } };
}

async function settle(files: readonly Header[], isLong: boolean, task: Coordinator<CommonOptions>): Promise<Inspected> {
  const { lead, layout, units, name } = files[0].first as NonNullable<Header["first"]>;
  const firstRuns = prefixSums(files.map(({ runs }) => runs));
  const shape = lead.grid.length > 0 ? along(layout.gridAxes, layout.lengths) : [1];
  const plain: Ensemble = {
    dimensions: lead.grid.length > 0 ? lead.grid.map(outputNames(lead.grid, task.options)) : ["point"],
    shape,
    points: product(shape),
    runs: firstRuns[files.length],
    sampleBytes: files.every(({ isSingle }) => isSingle) ? 4 : 8,
    ...(name !== undefined && { variable: name }),
    ...(isLong && { isLong }),
    ...(units !== undefined && { units: units.slice(0, 200) }),
  };
  const chunkBytes = files.reduce((most, file) => Math.max(most, file.chunkBytes), 0);

  task.requireMemory(
    4 * chunkBytes,
    "Decoding one chunk",
    "Write the input with smaller chunks, or raise --task-memory.",
  );
  const wholeGrid = lead.grid.length > 0 ? { shape: along(layout.gridAxes, layout.shape), dimensions: lead.grid } : {};
  await task.foresee({ ...wholeGrid, runs: plain.runs, files: files.length });
  const { sampleBytes } = plain;
  await task.scratch.save(CATALOGUE, { lead, firstRuns, chunkBytes, sampleBytes, byPoint: isByPoint(layout) });
  if (!files[0].timed && "returnPeriods" in task.options && task.options.returnPeriods) {
    task.assume(
      "The samples are no steps with dates, so each is taken for one year's extreme. --run-dim or --time names a time to reduce.",
    );
  }
  const reduced = files[0].timed && (await settleTime(files, firstRuns, plain, layout, task));
  const { ensemble, tiling } = reduced ?? chooseStrategy(plain, { layout, files }, task.options, task.memoryBytes);
  task.requireMemory(
    64 * ensemble.runs,
    "Fitting one point",
    "Pool fewer runs, with --select, or raise --task-memory.",
  );
  if (plain.runs === 1) task.warn("Each point has one sample. Give several files, or name the runs with --run-dim.");
  if (tiling) await task.scratch.save(TILING, tiling);
  return { ensemble, gathers: !reduced && tiling !== undefined, reduces: reduced !== undefined, reducePasses: 0 };
}

/** Plans `reduce`, unless the steps are the samples as they are. */
async function settleTime(
  files: readonly Header[],
  firstRuns: Float64Array,
  plain: Ensemble,
  layout: Layout,
  task: Task<CommonOptions & Partial<FitOptions>>,
): Promise<Strategy | undefined> {
  const { options } = task;
  const allSeries = joinSeries(
    files.map(({ timed, runs, period }, i) => {
      const dates = timed as NonNullable<Header["timed"]>;
      return { ...dates, period, firstRun: firstRuns[i], members: runs / dates.times.length };
    }),
  );
  const step = allSeries.reduce((least, series) => Math.min(least, series.step), Infinity);
  const { rolling, reduce, yearStart, maxMissing, accumulate, period, by } = options;
  const block = impliedBlock(options, step, options.returnPeriods !== undefined);
  const rules = { rolling, block, reduce, yearStart, maxMissing, accumulate, period, by };
  if (!changesSteps(rules, options)) return undefined;
  if (block && !(options.block && reduce))
    task.assume(`The samples are ${describeBlocks(rules)}. --block and --reduce choose others.`);
  if (allSeries.length > 1)
    task.assume(
      `The files make ${allSeries.length} series whose times overlap. Each is reduced apart, and their samples are pooled.`,
    );
  const chunkSteps = Math.min(files[0].period.length, files[0].timed?.times.length ?? 1);
  const sizes = sizeReduction(layout, chunkSteps, plain.runs, options, task.memoryBytes);
  const { reduction, timelines, ...strategy } = planReduction(allSeries, rules, plain, sizes, options);
  await task.scratch.save(reductionKeys.plan, reduction);
  await mapConcurrently(timelines, MEMBERS_AT_ONCE, (timeline, i) =>
    task.scratch.save(reductionKeys.timeline(i), timeline),
  );
  return strategy;
}
