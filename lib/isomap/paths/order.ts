/** Numbering vertices so that close numbers are close in the graph. */
import { counting, invertOrder } from "../../arrays.ts";
import type { Graph } from "../graph/types.ts";
import { LANES } from "./types.ts";

/**
 * `order[new] = old`. Halves the graph again and again, each piece by a breadth-first search from one of its ends,
 * so that runs of any length are compact, down to aligned runs of `LANES`. Costs two searches a level.
 */
export function localityOrder(graph: Graph): Uint32Array {
  const count = graph.starts.length - 1;
  const order = counting(count);
  const queue = new Uint32Array(count);
  const isWaiting = new Uint8Array(count);
  const halve = (from: number, to: number): void => {
    if (to - from <= LANES) return;
    const piece = order.subarray(from, to);
    search(graph, piece, piece[0], queue, isWaiting);
    search(graph, piece, piece[piece.length - 1], queue, isWaiting);
    const middle = from + LANES * Math.ceil((to - from) / (2 * LANES));
    halve(from, middle);
    halve(middle, to);
  };
  halve(0, count);
  return order;
}

/** Puts `piece` in breadth-first order from `start`. What that does not reach follows, component by component. */
function search(graph: Graph, piece: Uint32Array, start: number, queue: Uint32Array, isWaiting: Uint8Array): void {
  const { starts, targets } = graph;
  for (let i = 0; i < piece.length; i++) isWaiting[piece[i]] = 1;
  queue[0] = start;
  isWaiting[start] = 0;
  for (let head = 0, tail = 1, next = 0; tail < piece.length; head++) {
    if (head === tail) {
      while (isWaiting[piece[next]] === 0) next++;
      queue[tail++] = piece[next];
      isWaiting[piece[next]] = 0;
    }
    for (let arc = starts[queue[head]], end = starts[queue[head] + 1]; arc < end; arc++) {
      if (isWaiting[targets[arc]] === 0) continue;
      isWaiting[targets[arc]] = 0;
      queue[tail++] = targets[arc];
    }
  }
  piece.set(queue.subarray(0, piece.length));
}

/** The same graph, in which vertex `order[i]` has the number i. */
export function permuteGraph(graph: Graph, order: Uint32Array): Graph {
  const places = invertOrder(order);
  const starts = new Uint32Array(order.length + 1);
  const targets = new Uint32Array(graph.targets.length);
  const weights = new Float64Array(graph.targets.length);
  for (let v = 0, to = 0; v < order.length; v++) {
    for (let arc = graph.starts[order[v]], end = graph.starts[order[v] + 1]; arc < end; arc++, to++) {
      targets[to] = places[graph.targets[arc]];
      weights[to] = graph.weights[arc];
    }
    starts[v + 1] = to;
  }
  return { starts, targets, weights };
}
