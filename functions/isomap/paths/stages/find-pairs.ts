/** `pairs/` and `routes/`. Each task takes a run of the sources, or of the listed pairs. */
import { ranges } from "../../../../lib/arrays.ts";
import { addListedPairs, addPair, targetFinder } from "../../../../lib/isomap/paths/pairs.ts";
import { binned, SHOWN_ROWS } from "../../../../lib/isomap/paths/report.ts";
import { Searcher } from "../../../../lib/isomap/paths/searcher.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { keys, type Parsed } from "../graph/state.ts";
import { loadGraph } from "../graph/stored.ts";
import { loadIds } from "../graph/vertices.ts";
import type { ApspOptions } from "../options.ts";
import { FINDINGS } from "../output.ts";
import { type PairsTally, PairWriter, writeEmptyTables } from "../pair-writer.ts";
import { solveRows } from "../search.ts";
import { pairsComeFromRows, pairsPerTask, rowsPerSource } from "../wishes.ts";

interface Run {
  readonly index: number;
  readonly from: number;
  readonly to: number;
}

/** Lengths for the report's histogram. */
const SAMPLED_PAIRS = 50_000;

const findPairs: FanOut<ApspOptions, Parsed, Run, PairsTally, object> = {
  writesOutput: true,

  async plan(state, { scratch, options }) {
    const most = pairsPerTask(state, options);
    const runs = options.pairsFrom
      ? cutListed(await scratch.load(keys.pairSources), most)
      : ranges(state.sourceCount, Math.min(most.searches, most.sources));
    return runs.map((run, index) => ({ ...run, index }));
  },

  async each({ index, from, to }, state, task) {
    const { scratch, options } = task;
    const sources = (await scratch.load(keys.pairSources)).subarray(from, to);
    const targets = await scratch.load(keys.targets);
    const share = SAMPLED_PAIRS / (state.sourceCount * rowsPerSource(state, options).pairs);
    const writer = new PairWriter(task, index, await loadIds(task, state), state.vertices, share);
    if (pairsComeFromRows(options)) {
      for await (const [source, lengths] of solveRows(scratch, sources)) {
        for (const target of targets) writer.add(source, target, lengths[target]);
        if (writer.isFull) await writer.flush();
      }
      return writer.close();
    }
    const searcher = new Searcher(await loadGraph(scratch, { key: keys.whole }));
    const limit = options.maxDistance ?? Infinity;
    if (options.pairsFrom) {
      for (const _ of addListedPairs(searcher, sources, targets.subarray(from, to), limit, writer)) {
        if (writer.isFull) await writer.flush();
      }
      return writer.close();
    }
    const placesFrom = targetFinder(searcher, targets, limit);
    for (const source of sources) {
      for (const place of placesFrom(source)) {
        addPair(searcher, source, targets[place], writer);
        if (writer.isFull) await writer.flush();
      }
    }
    return writer.close();
  },

  combine,

  async gather(results, _state, task) {
    const { compute } = task.options;
    const tally = combine(results);
    await writeEmptyTables(task, tally);
    await task.scratch.save(FINDINGS.pairs, {
      pairs: compute.includes("pairs")
        ? { rows: tally.pairs, first: tally.firstPairs, histogram: binned(Float64Array.from(tally.sample)) }
        : undefined,
      routes: compute.includes("routes") ? { count: tally.routes, first: tally.firstRoutes } : undefined,
    });
    return {};
  },
};
export default findPairs;

function combine(tallies: readonly PairsTally[]): PairsTally {
  return {
    pairs: tallies.reduce((sum, { pairs }) => sum + pairs, 0),
    routes: tallies.reduce((sum, { routes }) => sum + routes, 0),
    sample: tallies.flatMap(({ sample }) => sample),
    firstPairs: tallies.flatMap(({ firstPairs }) => firstPairs).slice(0, SHOWN_ROWS),
    firstRoutes: tallies.flatMap(({ firstRoutes }) => firstRoutes).slice(0, SHOWN_ROWS),
  };
}

/** Pairs that share a source share its search, so a run ends at so many distinct sources. */
function cutListed(sources: Uint32Array, most: { searches: number; sources: number }): Omit<Run, "index">[] {
  const starts = [0];
  const searched = new Set<number>();
  for (const [pair, source] of sources.entries()) {
    if (searched.add(source).size <= most.searches && pair - starts[starts.length - 1] < most.sources) continue;
    starts.push(pair);
    searched.clear();
    searched.add(source);
  }
  return starts.map((from, i) => ({ from, to: starts[i + 1] ?? sources.length }));
}
