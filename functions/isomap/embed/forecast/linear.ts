import type { Forecaster, Work } from "../../../shared/forecast.ts";
import type { IsomapOptions } from "../options.ts";
import { pairedPoints, pointsPerBlock, pointsPerPart, scatterWidth } from "../sizes.ts";
import { type Input, modelWork, usualPasses } from "./graph.ts";
import { PRODUCTS_PER_SECOND } from "./placing.ts";

export function forecastLinearRoute(input: Input, options: IsomapOptions, plan: Forecaster): void {
  const { rows, dimensions } = input;
  const tasks = Math.ceil(rows / pointsPerPart(options, rows, dimensions));
  const block = Math.min(rows, pointsPerBlock({ partitionSize: undefined }, dimensions));
  const values = rows * dimensions;
  const width = scatterWidth(options.dims, dimensions);
  const pass = (products: number): Work => ({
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
  plan.fanOut("mean", pass(1));
  const passes = width === dimensions ? 1 : usualPasses(options, dimensions);
  plan.repeated(passes).fanOut("scatter", { ...pass(2 * width), writes: tasks + 2 });
  plan.fanOut("orient", pass(options.dims));
  if (options.method === "mds") plan.fanOut("allPairs", pairs);
  plan.fanOut("model", modelWork(input, options, 0));
}
