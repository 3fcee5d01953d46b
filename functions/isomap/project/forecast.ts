import * as z from "zod/mini";
import type { Planner } from "../../runtime/command.ts";
import { count, countOrNone } from "../../shared/figures.ts";
import { matrixRows } from "../embed/forecast/graph.ts";
import { ARCS_PER_LINK, embeddingWork, extensionWork, graphBytes } from "../embed/forecast/placing.ts";
import { describeMatrix, isArrayInput } from "../embed/matrix/read.ts";
import { Model } from "../embed/model/read.ts";
import { pointsPerBlock, routeOf } from "../embed/sizes.ts";
import { forecastSearch } from "../knn/forecast/search.ts";
import { describePoints, forecastReading, type PointsDescription, pointsShape } from "../points/forecast.ts";
import type { ProjectOptions } from "./options.ts";

interface ProjectDescription {
  readonly points: PointsDescription;
  /** The usable rows, once they are counted. */
  readonly rows?: number;
  readonly model: {
    readonly points: number;
    readonly fitted: number;
    readonly dims: number;
    /** 0 for a model without a graph. */
    readonly neighbors: number;
    readonly precomputed: boolean;
  };
}

const planner: Planner<ProjectOptions, ProjectDescription> = {
  schema: z.strictObject({
    points: z.strictObject(pointsShape),
    rows: z.optional(count),
    model: z.strictObject({
      points: count,
      fitted: count,
      dims: count,
      neighbors: countOrNone,
      precomputed: z.boolean(),
    }),
  }),

  async describe(access) {
    const { header, dims } = await Model.open(access);
    const { points, fitted, precomputed, dimensions } = header;
    const isInFile = precomputed && (await isArrayInput(access));
    const input = isInFile
      ? describeMatrix(access)
      : describePoints(access, { matrix: precomputed ? "given" : undefined });
    return {
      points: { ...(await input), dimensions },
      model: { points, fitted, dims, neighbors: routeOf(header) === "graph" ? header.neighbors : 0, precomputed },
    };
  },

  forecast({ points, model, rows = points.rows }, options, plan) {
    const { dimensions } = points;
    const { dims, neighbors, precomputed } = model;
    const k = Math.max(1, neighbors);
    const tasks = precomputed ? 0 : Math.ceil(model.points / pointsPerBlock({ partitionSize: undefined }, dimensions));
    const graph = graphBytes(model.points, ARCS_PER_LINK * neighbors * model.points);
    const stored = precomputed ? 0 : 8 * model.points * dimensions;
    const opening = {
      tasks,
      heldBytes: 2 * graph + stored / (tasks || 1),
      reads: 3 * tasks + 18,
      writes: tasks + 7,
      bytesRead: graph + stored,
      bytesWritten: graph + stored,
    };
    plan.fanOut("open", opening);
    if (precomputed) {
      if (points.format !== "npy") forecastReading(points, options, plan.within("table"));
      plan.fanOut("projectRows", matrixRows(options, rows, dimensions));
    } else {
      forecastReading(points, options, plan.within("points"));
      plan.step("aim");
      forecastSearch({ base: model.points, queries: rows, dimensions, k }, options, plan.within("knn"));
    }
    const extension = { count: rows, k, dims, anchors: model.fitted, vertices: model.points };
    if (neighbors > 0) plan.fanOut("extend", extensionWork(options, extension));
    plan.fanOut("projectEmbed", embeddingWork(options, rows, dims, neighbors > 0 || precomputed ? k : dimensions));
    plan.step("projectConclude", { reads: 3 });
  },
};
export default planner;
