/** Saves what a task has read as chunks, and counts it. */

import { boundsOf, uniteBounds } from "../../../lib/bounds.ts";
import type { Carried } from "../../../lib/polygonize/attributes.ts";
import { type Box, type Lines, samplePoints, segmentCount } from "../../../lib/polygonize/lines.ts";
import type { LineBuilder } from "../../../lib/polygonize/read/builder.ts";
import type { Filter } from "../../../lib/polygonize/read/filter.ts";
import { slot } from "../../runtime/slots.ts";
import type { Task } from "../../runtime/stage.ts";
import { type Chunk, PART_SEGMENTS, type Part, readKeys } from "./state.ts";

/** Of one unit. Its chunks' `firstRow` is not known yet. */
export interface Tally {
  readonly file: number;
  /** Features in it, or 0 if they carry their own ids. */
  readonly rows: number;
  readonly chunks: readonly Chunk[];
  /** How many features the filter saw, and the `KIND`s that it met under each key. */
  readonly asked: number;
  readonly found: ReadonlyMap<string, number>;
  readonly srids: readonly number[];
  readonly skipped: number;
  readonly brokenWays: number;
  readonly openAreas: number;
  readonly hasJump: boolean;
}

export const NOWHERE: Box = [Infinity, Infinity, -Infinity, -Infinity];

/** Of a task that has only chosen features. */
export function tallyOf(file: number, { keys, found, asked }: Filter): Tally {
  const met = new Map(keys.map((key, i) => [key, found[i]]));
  return {
    file,
    asked,
    found: met,
    rows: 0,
    chunks: [],
    srids: [],
    skipped: 0,
    brokenWays: 0,
    openAreas: 0,
    hasJump: false,
  };
}

/** `fill` adds the unit's features to the builder, and returns what it counted. `name` makes the keys of its chunks. */
export async function tallyUnit(
  task: Task<unknown>,
  { file, name }: { file: number; name: string },
  builder: LineBuilder,
  fill: (drain: () => Promise<void>) => Promise<Partial<Tally>>,
): Promise<Tally> {
  const chunks: Chunk[] = [];
  const save = async (): Promise<void> => {
    if (builder.size === 0) return;
    const lines = [...builder.take(file, PART_SEGMENTS)];
    chunks.push(await saveChunk(task, { file, name: `${name}-${chunks.length}` }, lines, builder.takeCarried()));
  };
  const counted = await fill(async () => (builder.size >= 2 * PART_SEGMENTS ? save() : undefined));
  await save();
  const { skipped, hasJump, srids } = builder;
  return { ...tallyOf(file, builder.filter), chunks, skipped, hasJump, srids: [...srids], ...counted };
}

export async function saveChunk(
  task: Task<unknown>,
  { file, name }: { file: number; name: string },
  lines: readonly Lines[],
  carried: Carried | undefined,
): Promise<Chunk> {
  const parts: Part[] = [];
  let bounds = NOWHERE;
  for (const part of lines) {
    const key = slot<Lines>(`${readKeys.lines}/${name}-${parts.length}`);
    parts.push({ key, segments: segmentCount(part), firstRow: 0, sample: samplePoints(part) });
    bounds = uniteBounds(bounds, boundsOf(part.xy, 2));
    await task.scratch.save(key, part);
  }
  if (!carried?.rows.length) return { file, firstRow: 0, parts, features: 0, bounds };
  const key = slot<Carried>(`${readKeys.carried}/${name}`);
  await task.scratch.save(key, lines.length > 0 ? { ...carried, boxes: boxesOf(carried, lines) } : carried);
  return {
    file,
    firstRow: 0,
    parts,
    carried: key,
    features: carried.rows.length,
    bounds: lines.length > 0 ? bounds : boundsOf(carried.boxes, 2),
  };
}

function boxesOf({ rows }: Carried, parts: readonly Lines[]): Float64Array {
  const boxes = new Float64Array(4 * rows.length).map((_, i) => NOWHERE[i & 3]);
  // The rings come in the order of their features.
  let feature = 0;
  for (const { xy, starts, rows: rowOfLine, polygons } of parts) {
    for (let line = 0; line < rowOfLine.length; line++) {
      if (polygons[line] === 0) continue;
      while (feature < rows.length && rows[feature] !== rowOfLine[line]) feature++;
      const at = 4 * feature;
      for (let i = 2 * starts[line]; i < 2 * starts[line + 1]; i++) {
        boxes[at + (i & 1)] = Math.min(boxes[at + (i & 1)], xy[i]);
        boxes[at + 2 + (i & 1)] = Math.max(boxes[at + 2 + (i & 1)], xy[i]);
      }
    }
  }
  return boxes;
}
