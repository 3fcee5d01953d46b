/** The rows of `overlay` for a batch of faces. */

import type { Label } from "../../lib/polygonize/labels.ts";
import { combineLabels, countCombinations } from "../../lib/polygonize/overlay.ts";
import { overlayTable, type PolygonRow } from "../../lib/polygonize/tables.ts";
import type { Task } from "../runtime/stage.ts";
import { writePart } from "../shared/tables.ts";
import type { PolygonizeOptions } from "./options.ts";
import { readKeys } from "./read/state.ts";
import { BYTES, LOWER_THE_SIZE } from "./sizes.ts";
import { type Batch, keys, type Setting } from "./state.ts";
import { wantedTables } from "./tables.ts";

/** Writes its rows and counts them or, if points or dissolving are still to come, leaves it for the stage `overlay`. */
export async function passOnBatch(
  number: number,
  batch: Batch,
  state: Setting,
  task: Task<PolygonizeOptions>,
): Promise<number> {
  if (!state.keepsBatches) return (await writeOverlay(number, batch, undefined, task)).length;
  await task.scratch.save(keys.batch(number), batch);
  return 0;
}

/** With `points`, by the ids of their faces, every face has a row. */
export async function writeOverlay(
  number: number,
  { faces, labels }: Batch,
  points: ReadonlyMap<number, readonly Label[]> | undefined,
  task: Task<PolygonizeOptions>,
): Promise<PolygonRow[]> {
  const [{ columns }, { overlay }] = await Promise.all([task.scratch.load(readKeys.origin), wantedTables(task)]);
  const ofFaces = [...faces.ids].map((id) => {
    const polygons = labels.get(id) ?? [];
    return points ? [...polygons, ...(points.get(id) ?? [])] : polygons;
  });
  const count = ofFaces.reduce((sum, ofFace) => sum + countCombinations(ofFace), 0);
  task.requireMemory(count * BYTES.overlayRow, `A partition with ${count} rows of overlay`, LOWER_THE_SIZE);
  const rows: PolygonRow[] = [];
  for (let face = 0; face < ofFaces.length; face++) {
    if (ofFaces[face].length === 0 && !points) continue;
    for (const values of combineLabels(ofFaces[face], columns)) rows.push({ faces, face, values });
  }
  if (overlay && rows.length > 0) await writePart(task.out, overlay, [number], overlayTable(rows, columns));
  return rows;
}
