/** VTK's marks for points and cells that are no part of the mesh, or that another piece owns. */
import type { NumberArray } from "../../arrays.ts";
import { openColumn } from "./column.ts";
import type { Files } from "./file.ts";
import type { PointFlags, Rows } from "./layout.ts";

const DUPLICATE_POINT = 1;
const HIDDEN_POINT = 2;
/** Duplicate, refined and hidden. */
export const LEFT_OUT_CELL = 1 | 8 | 32;
const READ_AT_ONCE = 2 ** 22;

/** For each point, whether it is a duplicate and whether it is hidden. */
export async function readFlags(files: Files, { ghosts, valid }: PointFlags, { from, to }: Rows): Promise<Uint8Array> {
  const flags = new Uint8Array(to - from);
  if (ghosts) flags.set(await openColumn(files, ghosts)(from, to));
  const mask = valid && (await openColumn(files, valid)(from, to));
  return flags.map(
    (bits, point) => (bits & (DUPLICATE_POINT | HIDDEN_POINT)) | (mask?.[point] === 0 ? HIDDEN_POINT : 0),
  );
}

/** 1 for each of `nodes` that is a hidden point. The piece has `points`. */
export async function markHidden(
  files: Files,
  flags: PointFlags,
  nodes: NumberArray,
  points: number,
): Promise<Uint8Array> {
  const marks = new Uint8Array(nodes.length);
  let [lowest, highest] = [points, -1];
  for (const node of nodes) {
    if (node >= 0 && node < lowest) lowest = node;
    if (node < points && node > highest) highest = node;
  }
  for (let from = Math.floor(lowest); from <= highest; from += READ_AT_ONCE) {
    const read = await readFlags(files, flags, { from, to: Math.min(Math.floor(highest) + 1, from + READ_AT_ONCE) });
    for (let at = 0; at < nodes.length; at++) if (read[nodes[at] - from] & HIDDEN_POINT) marks[at] = 1;
  }
  return marks;
}
