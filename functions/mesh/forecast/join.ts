import type { Forecaster, ShuffleShape, Work } from "../../shared/forecast.ts";
import { writesCells } from "../sizes.ts";
import type { Shape } from "./shape.ts";

/** How the partitions get their tets and vertices. */
export type Delivered = Pick<Work, "reads" | "bytesRead" | "receives">;

/** The stages that bring tets and vertices to their partitions. */
export function forecastJoin(shape: Shape, plan: Forecaster): Delivered {
  const { vertices, tets, vertexParts, tetParts, partitions, isShuffled, tetCopies, vertexCopies } = shape;
  const tetBytes = (vertices < 2 ** 32 ? 16 : 32) + (writesCells(shape.options) ? 8 : 0);
  if (shape.isGrid) {
    const layers = Math.ceil(Math.cbrt(vertices / partitions));
    return {
      reads: (2 + layers) * partitions,
      bytesRead: 8 * vertexCopies * vertices * Math.max(1, Math.cbrt(partitions) / 3),
    };
  }
  if (partitions === 1) return { reads: 1 + vertexParts + tetParts, bytesRead: 32 * vertices + tetBytes * tets };
  const [partTets, partVertices] = [tets / tetParts, vertices / vertexParts];
  // An ordered part is taken for a slab, which cuts through a layer of partitions.
  const reached = (parts: number): number =>
    isShuffled ? partitions : Math.min(partitions, partitions / parts + partitions ** (2 / 3));
  const distinct = Math.min(vertices, partTets * (isShuffled ? 4 : 0.4));
  const pieces = tetParts * Math.min(distinct, vertexParts, isShuffled ? Infinity : 2);
  const asks = { mappers: tetParts, reducers: vertexParts, pieces, bytes: 8 * distinct * tetParts };
  const answers = { ...asks, mappers: vertexParts, reducers: tetParts };
  const haloPairs = isShuffled ? 3 * (tetCopies - 1) * tets : 2 * (vertexCopies - 1) * vertices;
  const halo = { ...asks, bytes: 16 * haloPairs };
  const toPartitions = (mappers: number, rows: number, rowBytes: number): ShuffleShape => {
    return {
      mappers,
      reducers: partitions,
      pieces: Math.min(rows, mappers * reached(mappers)),
      bytes: rows * rowBytes,
    };
  };
  const sentTets = toPartitions(tetParts, tetCopies * tets, tetBytes);
  const sentVertices = toPartitions(vertexParts, vertexCopies * vertices, 44);
  const overVertices = { tasks: vertexParts, reads: 3 * vertexParts + 2, bytesRead: 32 * vertices };
  const overTets = { tasks: tetParts, reads: 2 * tetParts + 2, bytesRead: tetBytes * tets };
  plan.fanOut("sample", {
    ...overVertices,
    seconds: 0.005 * partitions,
    heldBytes: 32 * partVertices,
    reads: vertexParts + 1,
    writes: 1,
  });
  plan.fanOut("ask", {
    ...overTets,
    seconds: 5e-8 * tets + 1e-7 * distinct * tetParts,
    heldBytes: 2 * tetBytes * partTets + 50 * distinct,
    sends: [asks],
  });
  plan.fanOut("answer", {
    ...overVertices,
    seconds: 6e-8 * vertices + 2e-8 * distinct * tetParts,
    heldBytes: 40 * partVertices + (2 * asks.bytes) / vertexParts,
    receives: [asks],
    sends: [answers],
  });
  plan.fanOut("scatter", {
    ...overTets,
    seconds: 1.5e-7 * tetCopies * tets + 1e-7 * distinct * tetParts,
    heldBytes: (2 * tetBytes + (tetBytes + 14) * tetCopies) * partTets + 50 * distinct,
    receives: [answers],
    sends: [sentTets, halo],
  });
  plan.fanOut("deliver", {
    ...overVertices,
    seconds: 1.5e-7 * vertexCopies * vertices,
    heldBytes: (44 + 56 * vertexCopies) * partVertices + (2 * halo.bytes) / vertexParts,
    receives: [halo],
    sends: [sentVertices],
  });
  return { receives: [sentTets, sentVertices] };
}
