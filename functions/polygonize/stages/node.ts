/** One pass of noding. A region makes the cuts of the pass before, looks for conflicts, and sends out new cuts. */

import { applyCuts } from "../../../lib/polygonize/noding/apply-cuts.ts";
import { CUT_WIDTH, findCuts } from "../../../lib/polygonize/noding/find-cuts.ts";
import { movesEverything, passesOf } from "../../../lib/polygonize/noding/passes.ts";
import { Router } from "../../../lib/polygonize/quadtree.ts";
import type { Segments } from "../../../lib/polygonize/segments.ts";
import { sketchScene } from "../../../lib/polygonize/sketch.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { type Receipt, readColumns, sealShuffle, shuffleColumns } from "../../shared/shuffle.ts";
import { refuseConflicts } from "../check.ts";
import { CUTS, sortByRegion } from "../exchange.ts";
import { type Held, loadSegments, loadVersions, saveSegments, saveVersions, scopeOf, withTheRest } from "../held.ts";
import type { PolygonizeOptions } from "../options.ts";
import { keys, type Noding, type Partitioned } from "../state.ts";
import { combineTallied, type Tallied } from "../tally.ts";

interface Note {
  readonly receipt: Receipt;
  /** How many segments the cuts of the pass before added. */
  readonly gained: number;
}

const node: FanOut<PolygonizeOptions, Partitioned, Held, Tallied<Note>, Noding> = {
  async plan(state, task) {
    const passes = passesOf(state.precision);
    const needsAll = state.pass === 0 || [passes[state.pass - 1], passes[state.pass]].some(movesEverything);
    const versions = await loadVersions(task, state);
    return Array.from(versions.passes, (pass, region) => ({ region, pass })).filter(
      ({ region }) => needsAll || versions.cuts[region] > 0,
    );
  },

  async each(held, state, task) {
    const { region } = held;
    const layout = await task.scratch.load(keys.layout(state.layout));
    const router = new Router(layout);
    const { segments, firstNew, gained } = await bringUpToDate(held, router, state, task);
    const scope = scopeOf(layout, region, state, task);
    if (task.options.noding === "check") await refuseConflicts(segments, scope, task);
    const { cuts, crossings } =
      task.options.noding === "check"
        ? { cuts: new Float64Array(0), crossings: new Float64Array(0) }
        : findCuts(segments.xy, firstNew, passesOf(state.precision)[state.pass], scope);
    const byRegion = sortByRegion(cuts, CUT_WIDTH, router, (at) =>
      router.route(cuts[at], cuts[at + 1], cuts[at + 2], cuts[at + 3]),
    );
    const pieces = [...byRegion].map(([to, cuts]) => [to, { cuts }] as const);
    return {
      tally: { counts: {}, sketch: sketchScene({ crossings }, state.frame) },
      notes: [
        {
          receipt: await shuffleColumns(task, keys.cuts(state.pass), region, CUTS, pieces),
          gained,
        },
      ],
    };
  },

  combine: combineTallied,

  async gather(results, state, task) {
    const { pass } = state;
    const { tally, notes } = combineTallied(results);
    const { passes, counts } = await loadVersions(task, state);
    for (const { receipt, gained } of notes) {
      const region = receipt.mapper;
      if (passes[region] > 0) task.release(keys.segments(passes[region], region));
      passes[region] = pass;
      counts[region] += gained;
    }
    if (pass > 0)
      task.release(keys.cuts(pass - 1), ...(state.snaps || passes.includes(0) ? [] : [keys.routed(state.layout)]));
    const receipts = notes.map((note) => note.receipt);
    const sealed = await sealShuffle(task, keys.cuts(pass), receipts, passes.length);
    const cuts = sealed.sizes.map((bytes) => Math.floor(bytes / (8 * CUT_WIDTH)));
    await saveVersions(task, state.layout, pass + 1, { passes, counts, cuts });
    await task.scratch.save(keys.tally(`node-${pass}`), tally);
    const schedule = passesOf(state.precision);
    const needsNoding = cuts.some((count) => count > 0) || movesEverything(schedule[pass]);
    if (needsNoding && pass + 1 === schedule.length) throw new Error("Snap rounding left a conflict");
    return { pass: pass + 1, needsNoding };
  },
};
export default node;

async function bringUpToDate(
  held: Held,
  router: Router,
  state: Partitioned,
  task: Task<PolygonizeOptions>,
): Promise<{ segments: Segments; firstNew: number; gained: number }> {
  const { region } = held;
  const segments = await loadSegments(task, state, held);
  if (state.pass === 0) return { segments, firstNew: 0, gained: 0 };
  const { cuts } = await readColumns(task, keys.cuts(state.pass - 1), CUTS, region);
  const before = passesOf(state.precision)[state.pass - 1];
  const cut = applyCuts(segments, cuts, before, (x1, y1, x2, y2) => router.reaches(region, x1, y1, x2, y2));
  const needsAll = movesEverything(passesOf(state.precision)[state.pass]);
  const current = needsAll ? await withTheRest(task, state, region, cut.segments) : cut.segments;
  await saveSegments(task, { region, pass: state.pass }, current);
  return { segments: current, firstNew: cut.firstNew, gained: (cut.segments.xy.length - segments.xy.length) / 4 };
}
