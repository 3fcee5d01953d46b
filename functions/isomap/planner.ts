import * as z from "zod/mini";
import type { Planner } from "../runtime/command.ts";
import { forecastEmbedding, step } from "./embed/forecast.ts";
import { forecastGraphRoute, forecastMatrixRoute } from "./embed/forecast-graph.ts";
import { forecastLinearRoute } from "./embed/linear/forecast.ts";
import { describeMatrix } from "./embed/matrix/read.ts";
import { routeOf } from "./embed/sizes.ts";
import type { IsomapOptions } from "./options.ts";
import { describePoints, forecastReading, type PointsDescription, pointsShape } from "./points/forecast.ts";

const planner: Planner<IsomapOptions, PointsDescription> = {
  schema: z.strictObject(pointsShape),

  describe: (access) => (access.options.precomputed ? describeMatrix(access) : describePoints(access)),

  forecast(input, options, memoryBytes) {
    const { rows, dimensions } = input;
    const route = routeOf(options);
    const truth = { rows, dimensions: options.dims, bytes: 8 * rows * options.dims, format: "npy" } as const;
    const forecastRoute = { graph: forecastGraphRoute, linear: forecastLinearRoute, matrix: forecastMatrixRoute }[
      route
    ];
    return [
      step("begin"),
      ...(options.precomputed
        ? [step("matrixSurvey", 1)]
        : [...forecastReading("points", input, options), step("settle")]),
      ...(options.truth ? [...forecastReading("truth", truth, { ...options, scale: "none" }), step("matchTruth")] : []),
      ...forecastRoute(input, options, memoryBytes),
      forecastEmbedding("embed", options, rows, options.dims, route === "linear" ? dimensions : 0),
      step("conclude", 3, 1),
    ];
  },
};
export default planner;
