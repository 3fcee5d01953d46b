import * as z from "zod/mini";
import type { Planner } from "../../../runtime/command.ts";
import { describePoints, forecastReading, type PointsDescription, pointsShape } from "../../points/forecast.ts";
import { describeMatrix, isArrayInput, matrixWish } from "../matrix/read.ts";
import type { IsomapOptions } from "../options.ts";
import { routeOf } from "../sizes.ts";
import { forecastGraphRoute, forecastMatrixRoute } from "./graph.ts";
import { forecastLinearRoute } from "./linear.ts";
import { embeddingWork } from "./placing.ts";

const planner: Planner<IsomapOptions, PointsDescription> = {
  schema: z.strictObject(pointsShape),

  async describe(access) {
    const isInFile = access.options.precomputed && (await isArrayInput(access));
    return isInFile ? describeMatrix(access) : describePoints(access, { matrix: matrixWish(access.options) });
  },

  forecast(input, given, plan) {
    const options = { ...given, precomputed: given.precomputed || input.isMatrix === true };
    const { rows, dimensions } = input;
    const route = routeOf(options);
    const truth = { rows, dimensions: options.dims, bytes: 8 * rows * options.dims, format: "npy" } as const;
    const routes = { graph: forecastGraphRoute, linear: forecastLinearRoute, matrix: forecastMatrixRoute };
    plan.step("begin");
    if (options.precomputed && input.format === "npy") {
      plan.step("matrixSurvey", { reads: 1 });
    } else {
      forecastReading(input, options, plan.within("points"));
      plan.step("settle");
    }
    if (options.truth) {
      forecastReading(truth, { ...options, scale: "none" }, plan.within("truth"));
      plan.step("matchTruth");
    }
    routes[route](input, options, plan);
    plan.fanOut("embed", embeddingWork(options, rows, options.dims, route === "linear" ? dimensions : 0));
    plan.step("conclude", { reads: 3, writes: 1 });
  },
};
export default planner;
