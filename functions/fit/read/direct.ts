/** Reads samples from the input's own files. */
import { upperBound } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { extract, lanesFor } from "../../../lib/fit/read/extract.ts";
import type { PointRange, SampleBlock } from "../../../lib/fit/samples.ts";
import type { Task } from "../../runtime/stage.ts";
import type { CommonOptions } from "../options.ts";
import { CATALOGUE } from "./catalogue.ts";
import { findMembers, type OpenMember, openMember } from "./members.ts";

export const READS_AT_ONCE = 16;
/** Headers are kept for a task's later reads, unless there are so many that they would fill its memory. */
const MOST_KEPT = 256;

export interface Input {
  /** Of an unpacked value of the input. */
  readonly sampleBytes: 4 | 8;
  readonly byPoint: boolean;
  /** Fills `into` with these runs of the ensemble. */
  read(runs: PointRange, points: readonly PointRange[], into: SampleBlock): Promise<void>;
}

export async function openInput(task: Task<CommonOptions>): Promise<Input> {
  const { lead, firstRuns, byPoint, chunkBytes, sampleBytes } = await task.scratch.load(CATALOGUE);
  const members = findMembers(await task.inputs());
  const kept = new Map<number, OpenMember>();
  const lanes = lanesFor(chunkBytes, READS_AT_ONCE);
  return {
    sampleBytes,
    byPoint,
    async read(runs, points, into) {
      const holders = members.slice(upperBound(firstRuns, runs.start) - 1, upperBound(firstRuns, runs.end - 1));
      await mapConcurrently(holders, lanes, async (member) => {
        const array = kept.get(member.index) ?? (await openMember(member, task, lead));
        if (kept.size < MOST_KEPT) kept.set(member.index, array);
        const first = firstRuns[member.index];
        const [start, end] = [Math.max(first, runs.start), Math.min(firstRuns[member.index + 1], runs.end)];
        await extract(
          array,
          { runs: { start: start - first, end: end - first }, points },
          { ...into, runs: end - start, values: into.values.subarray((start - runs.start) * into.runStride) },
          Math.ceil(lanes / holders.length),
        );
      });
    },
  };
}
