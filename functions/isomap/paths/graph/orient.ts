/** Whether a graph is directed: by the flags, by what it declares, or by the rows that it lists both ways. */
import { InputError } from "../../../../lib/errors.ts";
import { reciprocity, samplePairs } from "../../../../lib/isomap/graph/direction.ts";
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import type { Task } from "../../../runtime/stage.ts";
import type { ApspOptions } from "../options.ts";
import { loadRows } from "./parts.ts";
import { type Counted, keys, type Orientation, type Scanned } from "./state.ts";

/** Shares of the rows whose reverse is listed too. Between them the list may be either. */
export const RECIPROCITY = { undirectedBelow: 0.05, directedAbove: 1 / 3 };
/** Longer lists are judged by a sample of their pairs of vertices. */
const MOST_JUDGED_ROWS = 2 ** 22;
const UNDIRECTED = { directed: false, addsReverses: false };
const AS_LISTED = { directed: true, addsReverses: false };

export async function orient(
  task: Task<ApspOptions>,
  { direction, isListed }: Scanned,
  vertices: number,
  counts: readonly Counted[],
): Promise<Orientation> {
  const { options, scratch } = task;
  const entries = counts.reduce((sum, count) => sum + count.entries, 0);
  const twoWay = counts.reduce((sum, count) => sum + count.twoWay, 0);
  const shareListedBothWays = async (kind: "all" | "twoWay", rows: number): Promise<number> => {
    const samples: Edges[] = [];
    for (const part of counts.keys()) {
      samples.push(samplePairs((await loadRows(scratch, part, isListed))[kind], Math.ceil(rows / MOST_JUDGED_ROWS)));
    }
    return reciprocity(vertices, samples);
  };
  if (options.undirected) return UNDIRECTED;
  if (direction === "byRow" || direction === "byEdge") {
    if (twoWay === 0 || (direction === "byRow" && (await shareListedBothWays("twoWay", twoWay)) === 1))
      return AS_LISTED;
    return twoWay === entries && !options.directed ? UNDIRECTED : { directed: true, addsReverses: true };
  }
  if (options.directed || direction === "directed") return AS_LISTED;
  if (direction === "undirected") return UNDIRECTED;
  const share = await shareListedBothWays("all", entries);
  const found = `${Number((100 * share).toPrecision(2))}% of the edges are listed both ways`;
  if (share < RECIPROCITY.undirectedBelow) {
    task.assume(`The graph is undirected, since ${found}. --directed changes that.`);
    return UNDIRECTED;
  }
  if (share > RECIPROCITY.directedAbove) {
    task.assume(`The graph is directed, since ${found}. --undirected changes that.`);
    return AS_LISTED;
  }
  const [{ file }] = await scratch.load(keys.files);
  throw new InputError(file.name, `${found}, so the others may be one-way or not. Give --directed or --undirected.`);
}
