import { fitOptions } from "../../../functions/fit/options.ts";
import inspect from "../../../functions/fit/read/inspect.ts";
import { openSamples } from "../../../functions/fit/read/samples.ts";
import gather from "../../../functions/fit/stages/gather.ts";
import parseTables from "../../../functions/fit/stages/parse-tables.ts";
import pivotTables from "../../../functions/fit/stages/pivot-tables.ts";
import reduce from "../../../functions/fit/stages/reduce.ts";
import scanTables from "../../../functions/fit/stages/scan-tables.ts";
import { resolveOptions } from "../../../functions/runtime/options.ts";
import { piecesOf } from "../../../lib/store/store.ts";
import { memoryTask } from "../../support/task.ts";

async function fanOut(stage, state, task) {
  const results = [];
  for (const item of await stage.plan(state, task)) results.push(await stage.each(item, state, task));
  return { ...state, ...(await stage.gather(results, state, task)) };
}

/** Runs the reading stages on files in memory. `traffic` counts what is read from them. */
export async function openEnsemble(files, options = {}, overrides = {}) {
  const written = new Map();
  const task = memoryTask(files, {
    options: resolveOptions(fitOptions, options),
    freeScratchBytes: async () => Infinity,
    out: {
      write: async (key, body) =>
        void written.set(key, Buffer.concat(typeof body === "string" ? [Buffer.from(body)] : piecesOf(body))),
    },
    ...overrides,
  });
  const traffic = { reads: 0, bytes: 0 };
  task.open = ({ name, size }) => {
    const content = typeof files[name] === "string" ? Buffer.from(files[name]) : files[name];
    const read = async (start, end) => {
      const bytes = new Uint8Array(content.subarray(start, end));
      traffic.reads++;
      traffic.bytes += bytes.length;
      return bytes;
    };
    return { name, size, read };
  };
  const tables = await fanOut(parseTables, await fanOut(scanTables, {}, task), task);
  if (tables.isLong) await fanOut(pivotTables, tables, task);
  let state = await fanOut(inspect, tables, task);
  while (state.reduces) state = await fanOut(reduce, state, task);
  if (state.gathers) await fanOut(gather, state, task);
  const reader = await openSamples(state, task);
  const all = async () => byPoint(await reader.read({ start: 0, end: state.ensemble.points }));
  return { ...state, state, task, reader, traffic, written, all };
}

/** A list of samples for each point. */
export function byPoint({ points, blocks }) {
  return Array.from({ length: points }, (_, point) =>
    blocks.flatMap(({ values, runs, pointStride, runStride }) =>
      Array.from({ length: runs }, (_, run) => values[point * pointStride + run * runStride]),
    ),
  );
}

/** Every index of a box, in C order. */
export function indices(lengths, start = lengths.map(() => 0)) {
  return lengths.reduce(
    (all, length, axis) => all.flatMap((head) => Array.from({ length }, (_, i) => [...head, start[axis] + i])),
    [[]],
  );
}
