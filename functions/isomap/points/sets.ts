/** Point sets in scratch: blocks of any size, and an index by which a range may cross them. */

import { bytesOf, concat, pickRows, prefixSums, ranges, upperBound, viewAs } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { type Cells, noDirection, textsOf } from "../../../lib/isomap/points/batch.ts";
import { firstAtOrigin, place } from "../../../lib/isomap/points/space.ts";
import type { ColumnChoice, LabelKind, Points, Rows, Space } from "../../../lib/isomap/points/types.ts";
import type { Slot } from "../../runtime/slots.ts";
import type { Scratch } from "../../runtime/stage.ts";
import { keys, type PointSet } from "./state.ts";

export interface About {
  readonly columns: ColumnChoice;
  readonly space: Space;
}

export interface SetIndex {
  readonly columns: ColumnChoice;
  readonly hasIds: boolean;
  /** Of each label. */
  readonly kinds: readonly LabelKind[];
  /** Block b holds the rows from `rowStarts[b]` and the points from `pointStarts[b]`. */
  readonly rowStarts: Float64Array;
  readonly pointStarts: Float64Array;
}

export interface Carried {
  readonly ids?: readonly string[];
  readonly labels: readonly Cells[];
}

/** The share of a block in a range, counted from the block's start. */
interface Share {
  readonly block: number;
  readonly from: number;
  readonly to: number;
}

const READS_AT_ONCE = 8;
/** Chosen points that lie within this many values are read together. */
const NEARBY_VALUES = 2 ** 17;
const IDS_AT_ONCE = 2 ** 18;
/** A set never changes, and a task may read many ranges of it. */
const indexes = new WeakMap<Scratch, Map<string, Promise<unknown>>>();

export function loadIndex(scratch: Scratch, key: string): Promise<SetIndex> {
  return loadOnce(scratch, keys.index(key));
}

export async function loadAbout(scratch: Scratch, { key }: PointSet): Promise<About> {
  const [{ columns }, space] = await Promise.all([loadIndex(scratch, key), loadOnce(scratch, keys.space(key))]);
  return { columns, space };
}

/** Raw values. */
export async function loadPoints(scratch: Scratch, set: PointSet, from = 0, to = set.points): Promise<Points> {
  const { key, dimensions } = set;
  const shares = sharesOf((await loadIndex(scratch, key)).pointStarts, from, to);
  const pieces = await mapConcurrently(shares, READS_AT_ONCE, async (share) => {
    const bytes = await scratch.read(
      keys.values(key, share.block),
      8 * dimensions * share.from,
      8 * dimensions * share.to,
    );
    return viewAs(Float64Array, bytes);
  });
  return { values: pieces.length === 1 ? pieces[0] : concat(Float64Array, pieces), dimensions };
}

/** The raw values of some points, whose numbers ascend. */
export async function loadChosen(scratch: Scratch, set: PointSet, chosen: Uint32Array): Promise<Points> {
  const { dimensions } = set;
  const runs: { from: number; to: number }[] = [];
  for (let from = 0; from < chosen.length; from = runs[runs.length - 1].to) {
    runs.push({ from, to: upperBound(chosen, chosen[from] + NEARBY_VALUES / dimensions) });
  }
  const values = new Float64Array(chosen.length * dimensions);
  await mapConcurrently(runs, READS_AT_ONCE, async ({ from, to }) => {
    const run = await loadPoints(scratch, set, chosen[from], chosen[to - 1] + 1);
    const places = chosen.subarray(from, to).map((point) => point - chosen[from]);
    values.set(pickRows(run.values, dimensions, places), from * dimensions);
  });
  return { values, dimensions };
}

/** The ids of some rows, in any order. Undefined if the set has none. */
export async function loadIds(scratch: Scratch, set: PointSet, rows: Uint32Array): Promise<string[] | undefined> {
  if (set.isInFile || !(await loadIndex(scratch, set.key)).hasIds) return undefined;
  const found = new Array<string>(rows.length).fill("");
  for (const { from, to } of ranges(set.rows, IDS_AT_ONCE)) {
    if (!rows.some((row) => row >= from && row < to)) continue;
    const { ids = [] } = await loadRows(scratch, set, from, to);
    for (let i = 0; i < rows.length; i++) if (rows[i] >= from && rows[i] < to) found[i] = ids[rows[i] - from];
  }
  return found;
}

/** Scaled and normalised as the set's space says. Only now can a point be seen to lie at the mean of all. */
export async function loadPlaced(scratch: Scratch, set: PointSet, from = 0, to = set.points): Promise<Points> {
  const [{ space }, points] = await Promise.all([loadAbout(scratch, set), loadPoints(scratch, set, from, to)]);
  const origin = firstAtOrigin(points, space);
  if (origin < 0) return place(points, space);
  const [row] = await loadRowNumbers(scratch, set, from + origin, from + origin + 1);
  throw noDirection(`--metric ${space.metric}`, `row ${row} (from 0)`, space);
}

/** The row of each point. */
export async function loadRowNumbers(scratch: Scratch, set: PointSet, from = 0, to = set.points): Promise<Uint32Array> {
  const index = await loadIndex(scratch, set.key);
  const pieces = await mapConcurrently(sharesOf(index.pointStarts, from, to), READS_AT_ONCE, async (share) => {
    const usable = await loadUsable(scratch, set, index, share.block);
    const [rows, firstRow] = [new Uint32Array(share.to), index.rowStarts[share.block]];
    for (let row = 0, point = 0; point < rows.length; row++) if (usable[row]) rows[point++] = firstRow + row;
    return rows.subarray(share.from);
  });
  return concat(Uint32Array, pieces);
}

export async function loadRows(scratch: Scratch, set: PointSet, fromRow = 0, toRow = set.rows): Promise<Rows> {
  const index = await loadIndex(scratch, set.key);
  const { columns, kinds } = index;
  const hasCarried = kinds.length > 0 || index.hasIds;
  const blocks = await mapConcurrently(sharesOf(index.rowStarts, fromRow, toRow), READS_AT_ONCE, async (share) => ({
    ...share,
    usable: await loadUsable(scratch, set, index, share.block),
    ...(hasCarried ? await scratch.load(keys.carried(set.key, share.block)) : { labels: [] }),
  }));
  const [first] = blocks;
  const join = <T>(pieces: readonly (readonly T[])[]): T[] => ([] as T[]).concat(...pieces);
  return {
    firstPoint: first
      ? first.usable.subarray(0, first.from).reduce((sum, one) => sum + one, index.pointStarts[first.block])
      : 0,
    usable: concat(
      Uint8Array,
      blocks.map(({ usable, from, to }) => usable.subarray(from, to)),
    ),
    ids: index.hasIds ? join(blocks.map(({ ids = [], from, to }) => ids.slice(from, to))) : undefined,
    labels: kinds.map((kind, label) => ({
      name: columns.labels[label],
      kind,
      values:
        kind === "text"
          ? join(blocks.map(({ labels, from, to }) => textsOf(labels[label]).slice(from, to)))
          : concat(
              Float64Array,
              blocks.map(({ labels, from, to }) => labels[label].numbers?.subarray(from, to) ?? []),
            ),
    })),
  };
}

export function savePointBlock(scratch: Scratch, key: string, block: number, { values }: Points): Promise<void> {
  return scratch.write(keys.values(key, block), bytesOf(values));
}

/** Makes a set of bare points, whose blocks `savePointBlock` writes before or after. */
export async function savePointSet(
  scratch: Scratch,
  key: string,
  { columns, space }: About,
  blockCounts: readonly number[],
): Promise<PointSet> {
  await scratch.save(keys.space(key), space);
  const blocks = blockCounts.map((points) => ({ rows: points, points }));
  return saveIndex(scratch, key, { columns, kinds: [], hasIds: false }, blocks);
}

export async function saveIndex(
  scratch: Scratch,
  key: string,
  about: Pick<SetIndex, "columns" | "kinds" | "hasIds">,
  blocks: readonly { rows: number; points: number }[],
): Promise<PointSet> {
  const rowStarts = prefixSums(blocks.map((block) => block.rows));
  const pointStarts = prefixSums(blocks.map((block) => block.points));
  await scratch.save(keys.index(key), { ...about, rowStarts, pointStarts });
  const dimensions = about.columns.features.length;
  return { key, rows: rowStarts[blocks.length], points: pointStarts[blocks.length], dimensions };
}

function loadOnce<T>(scratch: Scratch, key: Slot<T>): Promise<T> {
  const loaded = indexes.get(scratch) ?? new Map<string, Promise<unknown>>();
  indexes.set(scratch, loaded);
  if (!loaded.has(key)) loaded.set(key, scratch.load(key));
  return loaded.get(key) as Promise<T>;
}

function sharesOf(starts: Float64Array, from: number, to: number): Share[] {
  const shares: Share[] = [];
  for (let block = upperBound(starts, from) - 1; block + 1 < starts.length && starts[block] < to; block++) {
    const share = {
      block,
      from: Math.max(0, from - starts[block]),
      to: Math.min(to, starts[block + 1]) - starts[block],
    };
    if (share.from < share.to) shares.push(share);
  }
  return shares;
}

async function loadUsable(scratch: Scratch, set: PointSet, index: SetIndex, block: number): Promise<Uint8Array> {
  const rows = index.rowStarts[block + 1] - index.rowStarts[block];
  const isWhole = index.pointStarts[block + 1] - index.pointStarts[block] === rows;
  return isWhole ? new Uint8Array(rows).fill(1) : scratch.read(keys.usable(set.key, block));
}
