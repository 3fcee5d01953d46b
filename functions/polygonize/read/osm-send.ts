/** The first third of OpenStreetMap's join: nodes, and the ids that ways ask for, go to buckets by id. */

import { groupByKey } from "../../../lib/arrays.ts";
import { packing } from "../../../lib/packed.ts";
import type { Attribute } from "../../../lib/polygonize/attributes.ts";
import type { Role } from "../../../lib/polygonize/read/builder.ts";
import type { ByteSlice } from "../../../lib/polygonize/read/format.ts";
import { readElements, type Ways } from "../../../lib/polygonize/read/osm.ts";
import { bucketsOf } from "../../../lib/polygonize/read/osm-join.ts";
import type { Task } from "../../runtime/stage.ts";
import { type Receipt, writeShuffle } from "../../shared/shuffle.ts";
import { readValues } from "../exchange.ts";
import type { PolygonizeOptions } from "../options.ts";
import { openEntry } from "./open.ts";
import { type Tally, tallyOf } from "./tally.ts";
import { type NumberedUnit, type Searching, workKeys } from "./work.ts";

/** `file` is one number. `wanted` holds the ids that ways ask for. */
export const NODES_PIECE = packing({ file: Float64Array, ids: Float64Array, xy: Float64Array, wanted: Float64Array });

/** A way of a relation that is used. `size` counts the relation's ways. */
export interface Member {
  readonly file: number;
  readonly way: number;
  readonly relation: { readonly id: number; readonly size: number; readonly values?: readonly Attribute[] };
}

export type MemberLine = Member & { readonly xy: Float64Array };

export interface SavedWays extends Ways {
  readonly file: number;
  readonly role: Role;
  /** By way id. */
  readonly members: ReadonlyMap<number, readonly Member[]>;
}

/** Members are shuffled by ranges of way ids, so that a unit reads only those that it may have. */
export const WAY_RANGES = { count: 2 ** 12, ids: 2 ** 19 };

export const rangeOfWay = (id: number): number =>
  Math.min(WAY_RANGES.count - 1, Math.max(0, Math.floor(id / WAY_RANGES.ids)));

export async function sendElements(
  unit: NumberedUnit,
  { buckets, hasRelations }: Searching,
  task: Task<PolygonizeOptions>,
): Promise<{ receipt: Receipt; tally: Tally }> {
  const { source, filter } = openEntry(unit.entry, task);
  const file = unit.entry.index;
  const members = hasRelations ? await loadMembers(unit, task) : new Map<number, Member[]>();
  const { nodeIds, nodeXy, ways } = await readElements(source, sliceOf(unit), filter, members);
  await task.scratch.save(workKeys.ways(unit.number), { ...ways, file, role: unit.entry.role, members });
  const [nodes, refs] = [nodeIds, ways.refs].map((ids) => groupByKey(bucketsOf(ids, buckets), buckets));
  const ids = nodeIds.map((_, i) => nodeIds[nodes.order[i]]);
  const xy = nodeXy.map((_, i) => nodeXy[2 * nodes.order[i >> 1] + (i & 1)]);
  const wanted = ways.refs.map((_, i) => ways.refs[refs.order[i]]);
  const pieces = Array.from({ length: buckets }, (_, bucket) => {
    const [from, to] = [nodes.starts[bucket], nodes.starts[bucket + 1]];
    const piece = {
      file: Float64Array.of(unit.entry.index),
      ids: ids.subarray(from, to),
      xy: xy.subarray(2 * from, 2 * to),
      wanted: wanted.subarray(refs.starts[bucket], refs.starts[bucket + 1]),
    };
    return [bucket, piece.ids.length + piece.wanted.length > 0 ? NODES_PIECE.pack(piece) : []] as const;
  });
  return { receipt: await writeShuffle(task, workKeys.nodes, unit.number, pieces), tally: tallyOf(file, filter) };
}

export const sliceOf = (unit: NumberedUnit): ByteSlice => (unit as { slice: unknown }).slice as ByteSlice;

async function loadMembers({ number, entry }: NumberedUnit, task: Task<unknown>): Promise<Map<number, Member[]>> {
  const [least, greatest] = (await task.scratch.load(workKeys.wayRanges))[number];
  const members = new Map<number, Member[]>();
  if (least > greatest) return members;
  for (const member of await readValues(task, workKeys.members, rangeOfWay(least), rangeOfWay(greatest) + 1)) {
    if (member.file !== entry.index || member.way < least || member.way > greatest) continue;
    if (!members.get(member.way)?.push(member)) members.set(member.way, [member]);
  }
  return members;
}
