/** The Gen phase: each region builds its graph, and closes the walks that stay in one leaf. */

import { prefixSums } from "../../../lib/arrays.ts";
import { generate } from "../../../lib/polygonize/generate.ts";
import type { Offsets } from "../../../lib/polygonize/names.ts";
import { freeEnds } from "../../../lib/polygonize/near-misses.ts";
import { sketchScene } from "../../../lib/polygonize/sketch.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Held, loadSegments, loadVersions, withTheRest } from "../held.ts";
import type { PolygonizeOptions } from "../options.ts";
import { endRound, type RoundNote, sendOutcome } from "../rounds.ts";
import { needsLabels } from "../sizes.ts";
import { type Closing, closingKeys, keys, type Partitioned } from "../state.ts";
import { saveRegion } from "../stored-region.ts";
import { combineTallied, type Tallied } from "../tally.ts";

interface Note extends RoundNote {
  readonly vertices: number;
  readonly edges: number;
}

const gen: FanOut<PolygonizeOptions, Partitioned, Held, Tallied<Note>, Closing> = {
  plan: async (state, task) =>
    Array.from((await loadVersions(task, state)).passes, (pass, region) => ({ region, pass })),

  async each(held, state, task) {
    const { options } = task;
    const layout = await task.scratch.load(keys.layout(state.layout));
    const segments = await withTheRest(task, state, held.region, await loadSegments(task, state, held));
    const { region, leaves, chains, rays, faces } = generate(segments, {
      layout,
      region: held.region,
      capacity: state.leafSize,
      singly: options.rem === "rh",
      withLabels: needsLabels(options),
    });
    await saveRegion(task, state, held.region, region);
    const { vertices, edges } = region.graph;
    const note: Note = {
      ...(await sendOutcome(
        task,
        state,
        layout,
        { round: 0, mapper: held.region },
        { open: chains, closures: new Float64Array(0), rays, ends: freeEnds(region, state.measure, state.snap) },
      )),
      level: leaves.reduce((deepest, leaf) => Math.max(deepest, leaf.level), 0),
      partitions: leaves.length,
      faces,
      remaining: region.pieces.chains,
      vertices: vertices.to - vertices.from,
      edges: edges.to - edges.from,
    };
    return { tally: { counts: {}, sketch: sketchScene({ leaves }, state.frame) }, notes: [note] };
  },

  combine: combineTallied,

  async gather(results, state, task) {
    const { tally, notes } = combineTallied(results);
    const offsets: Offsets = {
      vertices: prefixSums(notes.map((note) => note.vertices)),
      edges: prefixSums(notes.map((note) => note.edges)),
    };
    await task.scratch.save(closingKeys.offsets(state.layout), offsets);
    await task.scratch.save(keys.tally(`gen-${state.layout}`), tally);
    task.release(keys.routed(state.layout), "segments", "cuts", "snap");
    return endRound(task, state, [], notes);
  },
};
export default gen;
