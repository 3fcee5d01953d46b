import { choice, integer, path, type Values } from "../../runtime/options.ts";
import { METRICS, partitionSize, pointInputs, pointOptions, spaceOptions } from "../points/options.ts";

export const knnOptions = {
  neighbors: integer({
    description: "Neighbours of each point, besides itself.",
    placeholder: "K",
    min: 1,
    default: 10,
  }),
  query: path({
    description: "Find the neighbours of these points among the input's.",
    placeholder: "POINTS",
    accepts: pointInputs.accepts,
  }),
  metric: choice(METRICS, {
    description: `${spaceOptions.metric.description} By default euclidean, or haversine for latitude and longitude alone.`,
  }),
  scale: spaceOptions.scale,
  ...pointOptions,
  partitionSize,
};

export type KnnOptions = Values<typeof knnOptions>;
