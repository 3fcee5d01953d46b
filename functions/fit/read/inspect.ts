/** Reads every file's header, checks that the files agree, and settles how the samples will be read. */
import { prefixSums, ranges } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { chunkBytesOf } from "../../../lib/fit/read/extract.ts";
import { along, isByPoint, type Layout } from "../../../lib/fit/read/layout.ts";
import type { RunCount } from "../../../lib/fit/read/tiles.ts";
import { product } from "../../../lib/formats/dataset.ts";
import type { DType } from "../../../lib/formats/dtype.ts";
import { fitsFloat32 } from "../../../lib/formats/packing.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import type { Ensemble, Inspected } from "../ensemble.ts";
import type { CommonOptions } from "../options.ts";
import { comparer, unitsOf } from "./agreement.ts";
import { CATALOGUE, TILING } from "./catalogue.ts";
import type { Member } from "./formats/contents.ts";
import { findMembers, type Lead, leadOf, type OpenMember, openMember } from "./members.ts";
import { outputNames } from "./names.ts";
import { chooseStrategy, runCountOf } from "./strategy.ts";

export const MEMBERS_PER_TASK = 250;
const MEMBERS_AT_ONCE = 8;

interface Header extends RunCount {
  readonly isSingle: boolean;
  readonly chunkBytes: number;
  /** Of the first member only. */
  readonly first?: { readonly lead: Lead; readonly layout: Layout; readonly units?: string };
}

const inspect: FanOut<CommonOptions, object, { from: number; to: number }, Header[], Inspected> = {
  plan: async (_, task) => ranges(findMembers(await task.inputs()).length, MEMBERS_PER_TASK),

  async each({ from, to }, _, task) {
    const members = findMembers(await task.inputs());
    const open = (member: Member, lead?: Lead): Promise<OpenMember> =>
      openMember(member, task, members.length === 1, lead);
    const first = await open(members[0]);
    const lead = leadOf(first);
    const compare = comparer(first, task.warn);
    return mapConcurrently(members.slice(from, to), MEMBERS_AT_ONCE, async (member) => {
      if (member.index === 0) {
        return { ...headerOf(first), first: { lead, layout: first.layout, units: unitsOf(first.variable) } };
      }
      const other = await open(member, lead);
      await compare(other);
      return headerOf(other);
    });
  },

  gather: (results, _, task) => settle(results.flat(), task),
};
export default inspect;

function headerOf(member: OpenMember): Header {
  const { layout, variable, packing } = member;
  const isSingle = fitsFloat32(variable.dtype as DType, packing);
  return { ...runCountOf(layout), isSingle, chunkBytes: chunkBytesOf(layout) };
}

async function settle(files: readonly Header[], task: Task<CommonOptions>): Promise<Inspected> {
  const { lead, layout, units } = files[0].first as NonNullable<Header["first"]>;
  const firstRuns = prefixSums(files.map(({ runs }) => runs));
  const shape = lead.grid.length > 0 ? along(layout.gridAxes, layout.lengths) : [1];
  const plain: Ensemble = {
    dimensions: lead.grid.length > 0 ? lead.grid.map(outputNames(lead.grid)) : ["point"],
    shape,
    points: product(shape),
    runs: firstRuns[files.length],
    sampleBytes: files.every(({ isSingle }) => isSingle) ? 4 : 8,
    ...(lead.variable !== undefined && { variable: lead.variable }),
    ...(units !== undefined && { units: units.slice(0, 200) }),
  };
  const chunkBytes = files.reduce((most, file) => Math.max(most, file.chunkBytes), 0);
  task.requireMemory(64 * plain.runs, "Fitting one point", "Pool fewer runs, with --select, or raise --task-memory.");
  task.requireMemory(
    4 * chunkBytes,
    "Decoding one chunk",
    "Write the input with smaller chunks, or raise --task-memory.",
  );
  if (plain.runs === 1) task.warn("Each point has one sample. Give several files, or name the runs with --run-dim.");
  const { ensemble, tiling } = chooseStrategy(plain, { layout, files }, task.options, task.memoryBytes);
  await task.scratch.save(CATALOGUE, { lead, firstRuns, chunkBytes, byPoint: isByPoint(layout) });
  if (tiling) await task.scratch.save(TILING, tiling);
  return { ensemble, gathers: tiling !== undefined };
}
