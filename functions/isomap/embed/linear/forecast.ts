import type { StageForecast } from "../../../runtime/command.ts";
import type { IsomapOptions } from "../../options.ts";
import { stageOf } from "../../paths/forecast.ts";
import { PRODUCTS_PER_SECOND } from "../forecast.ts";
import { forecastModel, type Input, usualPasses } from "../forecast-graph.ts";
import { pairedPoints, pointsPerBlock, pointsPerPart, scatterWidth } from "../sizes.ts";

export function forecastLinearRoute(input: Input, options: IsomapOptions): StageForecast[] {
  const { rows, dimensions } = input;
  const tasks = Math.ceil(rows / pointsPerPart(options, rows, dimensions));
  const block = Math.min(rows, pointsPerBlock({ partitionSize: undefined }, dimensions));
  const values = rows * dimensions;
  const width = scatterWidth(options.dims, dimensions);
  const pass = (products: number) => ({
    tasks,
    heldBytes: 32 * Math.min(block, rows / tasks) * dimensions,
    seconds: (values * (16 + products)) / PRODUCTS_PER_SECOND,
    reads: 5 * tasks + rows / block,
    writes: 2,
    bytesRead: 8 * values,
  });
  const pairing = Math.ceil(rows / pairedPoints(options, rows, dimensions));
  const pairs = {
    tasks: pairing,
    skew: 2,
    heldBytes: 48 * block * (dimensions + 4),
    seconds: (rows ** 2 * (dimensions + 6 * options.dims)) / PRODUCTS_PER_SECOND,
    reads: pairing * (4 + Math.max(rows / block, tasks) / 2),
    bytesRead: 4 * values * (pairing + 1),
  };
  return [
    stageOf("mean", "fanOut", pass(1)),
    stageOf(
      "scatter",
      "fanOut",
      { ...pass(2 * width), writes: tasks + 2 },
      width === dimensions ? 1 : usualPasses(options, dimensions),
    ),
    stageOf("orient", "fanOut", pass(options.dims)),
    ...(options.method === "mds" ? [stageOf("allPairs", "fanOut", pairs)] : []),
    forecastModel(input, options, 0),
  ];
}
