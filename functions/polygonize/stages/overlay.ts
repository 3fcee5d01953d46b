/** Writes the rows of `overlay` that had to wait, for each batch of faces. For `--dissolve`, it sends on the outlines of equal rows. */

import { createHash } from "node:crypto";
import { distinctLabels, type Label } from "../../../lib/polygonize/labels.ts";
import { type Outline, outlineRows } from "../../../lib/polygonize/overlay.ts";
import { mergeSketches } from "../../../lib/polygonize/sketch.ts";
import { labelTable } from "../../../lib/polygonize/tables.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { sealShuffle } from "../../shared/shuffle.ts";
import { writePart } from "../../shared/tables.ts";
import { shuffleValues } from "../exchange.ts";
import type { PolygonizeOptions } from "../options.ts";
import { writeOverlay } from "../overlay-rows.ts";
import { readKeys } from "../read/state.ts";
import { type Generated, keys } from "../state.ts";
import { dissolvedPlaces, wantedTables } from "../tables.ts";
import { combineTallied, type Tallied } from "../tally.ts";

interface Item {
  readonly batch: number;
  /** How many shares the values of `--dissolve` are hashed into. */
  readonly shares: number;
}

/** Values differ widely in the length of their outlines, so tasks are packed from several shares each. */
const SHARES_OF_BATCH = 4;

const overlay: FanOut<PolygonizeOptions, Generated, Item, Tallied, object> = {
  writesOutput: true,

  async plan(_state, task) {
    const batches = await task.scratch.load(keys.batches);
    return batches.map((batch) => ({ batch, shares: SHARES_OF_BATCH * batches.length }));
  },

  async each({ batch, shares }, state, task) {
    const [{ faces, labels }, { columns }, tables] = await Promise.all([
      task.scratch.load(keys.batch(batch)),
      task.scratch.load(readKeys.origin),
      wantedTables(task),
    ]);
    const points = state.hasPoints ? await loadPoints(batch, task) : new Map<number, Label[]>();
    const rows = await writeOverlay(batch, { faces, labels }, state.hasPoints ? points : undefined, task);
    if (tables.labels && points.size > 0) await writePart(task.out, tables.labels, [batch, 2], labelTable(points));
    const places = dissolvedPlaces(columns, task.options);
    const toDissolve = state.dissolves
      ? rows.map((row) => ({ ...row, values: places.map((place) => row.values[place]) }))
      : [];
    const outlines = Array.from(outlineRows(toDissolve), ([key, outline]): [number, Outline] => [
      createHash("sha256").update(key).digest().readUInt32LE() % shares,
      outline,
    ]);
    const counts = {
      overlay: rows.length,
      labels: points.size,
      facesWithoutPoint: faces.ids.length - points.size,
      facesWithSeveralPoints: [...points.values()].filter((ofFace) => ofFace.length > 1).length,
    };
    return {
      tally: { counts, sketch: mergeSketches([]) },
      notes: [await shuffleValues(task, keys.outlines, batch, outlines)],
    };
  },

  combine: combineTallied,

  async gather(results, _state, task) {
    const { tally, notes } = combineTallied(results);
    const { sizes } = await sealShuffle(task, keys.outlines, notes, SHARES_OF_BATCH * notes.length);
    await task.scratch.save(keys.outlineSizes, sizes);
    await task.scratch.save(keys.tally("overlay"), tally);
    task.release("batches");
    return {};
  },
};
export default overlay;

/** By the id of each face that has any. */
async function loadPoints(batch: number, task: Task<unknown>): Promise<Map<number, Label[]>> {
  const winners = await task.scratch.load(keys.borderPoints);
  const points = new Map<number, Label[]>();
  for (const { face, label, place, isOnBorder } of await task.scratch.load(keys.placed(batch))) {
    if (isOnBorder && winners.get(place) !== face) continue;
    if (!points.get(face)?.push(label)) points.set(face, [label]);
  }
  return new Map(Array.from(points, ([face, labels]) => [face, distinctLabels(labels)]));
}
