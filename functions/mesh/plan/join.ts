import type { StageForecast } from "../../runtime/command.ts";
import { writesCells } from "../sizes.ts";
import { fanOut, type Shape, type Shuffled, shuffled } from "./shape.ts";

/** The stages that bring tets and vertices to their partitions, and what the partitions then read. */
export function forecastJoin(shape: Shape): { stages: StageForecast[]; delivered: Pick<Shuffled, "reads" | "bytes"> } {
  const { vertices, tets, vertexParts, tetParts, partitions, isShuffled, tetCopies, vertexCopies } = shape;
  const tetBytes = (vertices < 2 ** 32 ? 16 : 32) + (writesCells(shape.options) ? 8 : 0);
  if (partitions === 1) {
    return { stages: [], delivered: { reads: 1 + vertexParts + tetParts, bytes: 32 * vertices + tetBytes * tets } };
  }
  const [partTets, partVertices] = [tets / tetParts, vertices / vertexParts];
  // An ordered part is taken for a slab, which cuts through a layer of partitions.
  const reached = (parts: number): number =>
    isShuffled ? partitions : Math.min(partitions, partitions / parts + partitions ** (2 / 3));
  const distinct = Math.min(vertices, partTets * (isShuffled ? 4 : 0.4));
  const asked = tetParts * Math.min(distinct, vertexParts, isShuffled ? Infinity : 2);
  const lookup = { pieces: asked, bytes: 8 * distinct * tetParts };
  const toBuckets = { mappers: tetParts, reducers: vertexParts };
  const asks = shuffled("ask", shape, { ...toBuckets, ...lookup });
  const answers = shuffled("answer", shape, { mappers: vertexParts, reducers: tetParts, ...lookup });
  const haloPairs = isShuffled ? 3 * (tetCopies - 1) * tets : 2 * (vertexCopies - 1) * vertices;
  const halo = shuffled("scatter", shape, { ...toBuckets, pieces: asked, bytes: 16 * haloPairs });
  const toPartitions = (stage: string, mappers: number, rows: number, rowBytes: number): Shuffled => {
    const pieces = Math.min(rows, mappers * reached(mappers));
    return shuffled(stage, shape, { mappers, reducers: partitions, pieces, bytes: rows * rowBytes });
  };
  const sentTets = toPartitions("scatter", tetParts, tetCopies * tets, tetBytes);
  const sentVertices = toPartitions("deliver", vertexParts, vertexCopies * vertices, 44);
  const stages = [
    fanOut("sample", {
      tasks: vertexParts,
      seconds: 0.005 * partitions,
      heldBytes: 32 * partVertices,
      reads: vertexParts + 1,
      writes: 1,
      bytesRead: 32 * vertices,
      bytesWritten: 24 * partitions,
    }),
    fanOut("ask", {
      tasks: tetParts,
      seconds: 5e-8 * tets + 1e-7 * distinct * tetParts,
      heldBytes: Math.max(asks.indexBytes, 2 * tetBytes * partTets + 50 * distinct),
      reads: 2 * tetParts + 2,
      writes: tetParts + 1,
      bytesRead: tetBytes * tets,
      bytesWritten: asks.bytes,
    }),
    ...asks.relays,
    fanOut("answer", {
      tasks: vertexParts,
      seconds: 6e-8 * vertices + 2e-8 * distinct * tetParts,
      heldBytes: Math.max(answers.indexBytes, 40 * partVertices + (2 * asks.bytes) / vertexParts),
      reads: 3 * vertexParts + asks.reads + 2,
      writes: vertexParts + 1,
      bytesRead: 32 * vertices + asks.bytes,
      bytesWritten: answers.bytes,
    }),
    ...answers.relays,
    fanOut("scatter", {
      tasks: tetParts,
      seconds: 1.5e-7 * tetCopies * tets + 1e-7 * distinct * tetParts,
      heldBytes: Math.max(sentTets.indexBytes, (2 * tetBytes + (tetBytes + 14) * tetCopies) * partTets + 50 * distinct),
      reads: 2 * tetParts + answers.reads + 2,
      writes: 2 * tetParts + 2,
      bytesRead: tetBytes * tets + answers.bytes,
      bytesWritten: sentTets.bytes + halo.bytes,
    }),
    ...sentTets.relays,
    ...halo.relays,
    fanOut("deliver", {
      tasks: vertexParts,
      seconds: 1.5e-7 * vertexCopies * vertices,
      heldBytes: (44 + 56 * vertexCopies) * partVertices + (2 * halo.bytes) / vertexParts,
      reads: 3 * vertexParts + halo.reads + 1,
      writes: vertexParts + 1,
      bytesRead: 32 * vertices + halo.bytes,
      bytesWritten: sentVertices.bytes,
    }),
    ...sentVertices.relays,
  ];
  return {
    stages,
    delivered: { reads: sentTets.reads + sentVertices.reads, bytes: sentTets.bytes + sentVertices.bytes },
  };
}
