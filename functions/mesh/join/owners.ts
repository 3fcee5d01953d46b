/** What the stages of the join share. */
import { ownersOf } from "../../../lib/mesh/cuts.ts";
import { IdTable } from "../../../lib/mesh/id-table.ts";
import { Locator } from "../../../lib/mesh/locator.ts";
import type { Ids, VertexPart } from "../../../lib/mesh/parts.ts";
import type { Scratch } from "../../runtime/stage.ts";
import type { Lookup } from "../lookup.ts";
import { type Catalog, readVertexPart, type VertexEntry } from "../parts.ts";
import { keys } from "../state.ts";

export interface Bucket extends VertexPart {
  readonly owners: Uint32Array;
  readonly locator: Locator;
}

export function ownerLookup({ vertices }: Catalog): Lookup {
  return { asks: keys.ownerAsks, answers: keys.ownerAnswers, buckets: vertices };
}

export async function loadBucket(scratch: Scratch, entry: VertexEntry): Promise<Bucket> {
  const [part, cuts] = await Promise.all([readVertexPart(scratch, entry), scratch.load(keys.cuts)]);
  return { ...part, owners: ownersOf(part, cuts), locator: new Locator(part.ids, entry.rows) };
}

/** The distinct ids in the order of their first use, and each corner's position among them. */
export function distinctCorners(corners: Ids): { ids: Float64Array; positions: Int32Array } {
  const table = new IdTable(corners.length / 16);
  const positions = new Int32Array(corners.length);
  for (let at = 0; at < corners.length; at++) positions[at] = table.add(corners[at]);
  return { ids: table.ids(), positions };
}
