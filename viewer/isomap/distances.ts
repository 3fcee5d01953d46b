/** The matrix of distances and its ids: from the report where it has them, and else from `sheaf view`. */
import type { PathsReportData } from "../../lib/isomap/paths/tally.ts";
import { formatNumber } from "../../lib/units.ts";
import { bytesOf } from "../kit/report.ts";
import { MOST_MATCHES, matching } from "../kit/search.ts";
import { fetchLabels, fetchRows, fetchWindow, isServed } from "../kit/served.ts";

export const DISTANCES = "distances.zarr";

/** 0 for the sources, which are rows, and 1 for the targets. */
export type Side = 0 | 1;

export interface Vertex {
  /** Its row or column. */
  readonly index: number;
  readonly id: string;
}

export class Distances {
  readonly lattice: { readonly lengths: Float64Array; readonly indexes: readonly (readonly number[])[] };
  readonly isWhole: boolean;
  private readonly ids: readonly Map<number, string>[];

  constructor(readonly data: PathsReportData) {
    const indexes = [data.lattice.rows, data.lattice.columns];
    this.lattice = { lengths: new Float64Array(bytesOf(data.lengths).buffer), indexes };
    this.isWhole = this.lattice.lengths.length === data.shape[0] * data.shape[1];
    this.ids = [data.sources, data.targets].map((ids, side) => new Map(ids.map((id, i) => [indexes[side][i], id])));
    for (const [row, id] of data.chosenSources?.entries() ?? []) this.ids[0].set(row, id);
  }

  /** The row or column at a coordinate. Without a server, it is the lattice's that is drawn there. */
  indexAt(side: Side, at: number): number | undefined {
    const indexes = this.lattice.indexes[side];
    const share = (at + 0.5) / this.data.shape[side];
    if (share < 0 || share >= 1) return undefined;
    return isServed ? Math.round(at) : indexes[Math.floor(share * indexes.length)];
  }

  knownId(side: Side, index: number): string | undefined {
    return this.ids[side].get(index);
  }

  async vertexAt(side: Side, index: number, signal?: AbortSignal): Promise<Vertex> {
    const id = this.knownId(side, index);
    if (id !== undefined) return { index, id };
    if (side === 0 && this.data.chosenSources) {
      return { index, id: (await fetchLabels({ name: "source", from: index, limit: 1 }, signal))[0] };
    }
    return (await fetchRows<Vertex>({ name: "vertices", from: index, limit: 1 }, signal)).rows[0];
  }

  async find(side: Side, text: string, signal: AbortSignal): Promise<Vertex[]> {
    const isReachable = (index: number): boolean => isServed || this.lattice.indexes[side].includes(index);
    const known = [...this.ids[side]].filter(([index]) => isReachable(index)).map(([index, id]) => ({ index, id }));
    if (isServed && known.length < this.data.shape[side] && !(side === 0 && this.data.chosenSources)) {
      for (const id of [text, { contains: text }]) {
        known.push(...(await fetchRows<Vertex>({ name: "vertices", where: { id }, limit: MOST_MATCHES }, signal)).rows);
      }
    }
    const distinct = [...new Map(known.map((vertex) => [vertex.index, vertex])).values()];
    return matching(
      distinct.map(({ id }) => id),
      text,
    ).map((i) => distinct[i]);
  }

  async describeLength(row: number, column: number, signal?: AbortSignal): Promise<string> {
    const [rows, columns] = this.lattice.indexes;
    const length =
      rows.includes(row) && columns.includes(column)
        ? this.lattice.lengths[rows.indexOf(row) * columns.length + columns.indexOf(column)]
        : (await fetchWindow({ name: DISTANCES, start: [row, column], lengths: [1, 1] }, signal))[0];
    if (length === Infinity) return "no path";
    return this.data.isInHops ? `${formatNumber(length)} ${length === 1 ? "hop" : "hops"}` : formatNumber(length, 7);
  }
}
