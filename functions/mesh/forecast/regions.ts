import { EXTREMUM, SHARE_WIDTH, SIGNS } from "../../../lib/mesh/regions/extrema.ts";
import { EDGE, NODE } from "../../../lib/mesh/regions/graph.ts";
import { FATE } from "../../../lib/mesh/regions/merges.ts";
import type { Forecaster, Work } from "../../shared/forecast.ts";
import { wantedBy } from "../options.ts";
import { FAN_IN, WORK_PER_GRAPH_BYTE } from "../sizes.ts";
import type { Shape } from "./shape.ts";

/** A node of a graph, with the one edge that it has on average. */
const NODE_BYTES = 8 * (NODE.width + EDGE.width);
const SECONDS_PER_NODE = 1e-6;
/** The share of the critical cells that are extrema. */
const EXTREMA = 0.25;
/** In Parquet. */
const ROW_BYTES = { segment: 3, feature: 70 };

/** Of all partitions, as their sweep leaves them. */
export function leafBytes(shape: Shape): number {
  const nodes = SIGNS.length * (shape.vertexCopies - 1) * shape.vertices + EXTREMA * shape.criticalCells;
  return 20 * shape.vertexCopies * shape.vertices + NODE_BYTES * nodes;
}

export function forecastRegions(shape: Shape, plan: Forecaster): void {
  const { partitions, vertices, criticalCells, neighbours, options } = shape;
  if (!wantedBy(options).features) return;
  const levels: Work[] = [];
  for (let children = partitions; children > 1; children = Math.ceil(children / FAN_IN)) {
    const parents = Math.ceil(children / FAN_IN);
    const nodes = borderNodes(shape, children);
    levels.push({
      tasks: SIGNS.length * parents,
      seconds: SIGNS.length * SECONDS_PER_NODE * nodes,
      heldBytes: (WORK_PER_GRAPH_BYTE * NODE_BYTES * nodes * Math.min(FAN_IN, children)) / children,
      reads: SIGNS.length * (children + parents),
      writes: SIGNS.length * children,
      bytesRead: SIGNS.length * NODE_BYTES * nodes,
      bytesWritten: SIGNS.length * 8 * FATE.width * nodes,
    });
  }
  const uses = 2 * SIGNS.length * partitions * (1 + neighbours / 2);
  if (partitions > 1) {
    plan.fanOut("merge", {
      tasks: SIGNS.length * partitions,
      seconds: (SECONDS_PER_NODE * leafBytes(shape)) / NODE_BYTES,
      heldBytes: leafBytes(shape) / partitions,
      reads: uses,
      writes: SIGNS.length * partitions,
      bytesRead: leafBytes(shape),
    });
  }
  for (const level of levels.slice(0, -1)) plan.fanOut("merge", { ...level, writes: level.tasks });
  for (const level of levels) plan.fanOut("spread", level);
  const extrema = EXTREMA * criticalCells;
  const extremaBytes = 8 * EXTREMUM.width * extrema;
  const pieces = partitions * (1 + neighbours);
  const shares = { mappers: partitions, reducers: partitions, pieces, bytes: 8 * SHARE_WIDTH * extrema };
  const views = options.paraview ? 1 : 0;
  plan.fanOut("label", {
    tasks: partitions,
    seconds: 1e-7 * vertices + (SECONDS_PER_NODE * leafBytes(shape)) / NODE_BYTES,
    heldBytes: (3 * leafBytes(shape)) / partitions,
    reads: 3 * partitions + uses,
    writes: (2 + views) * partitions + 1,
    bytesRead: leafBytes(shape),
    bytesWritten: (ROW_BYTES.segment + 16 * views) * vertices + extremaBytes,
    resultBytes: ROW_BYTES.segment * vertices,
    sends: [shares],
  });
  const resultBytes = (1 + views) * ROW_BYTES.feature * extrema;
  plan.fanOut("rank", {
    tasks: partitions,
    seconds: SECONDS_PER_NODE * extrema,
    heldBytes: (4 * extremaBytes) / partitions,
    reads: partitions,
    writes: (1 + views) * partitions + 1,
    bytesRead: extremaBytes,
    bytesWritten: resultBytes,
    resultBytes,
    receives: [shares],
  });
}

/** The nodes of one kind that so many spans leave between them: the basins that touch a border, once for each side. */
function borderNodes({ vertices, partitions, vertexCopies, criticalCells }: Shape, spans: number): number {
  if (spans === 1) return 0;
  const basinsPerVertex = Math.min(1, 2 * ((EXTREMA * criticalCells) / SIGNS.length / vertices) ** (2 / 3));
  return (2 * basinsPerVertex * (vertexCopies - 1) * vertices * (Math.cbrt(spans) - 1)) / (Math.cbrt(partitions) - 1);
}
