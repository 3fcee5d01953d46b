import { InputError } from "../../../lib/errors.ts";
import type { Command } from "../../runtime/command.ts";
import { EMBEDDING } from "../embed/command.ts";
import { pointInputs } from "../points/options.ts";
import type { PointSummary } from "../points/summary.ts";
import { projectOptions } from "./options.ts";

export const project: Command<typeof projectOptions, PointSummary> = {
  job: "isomap",
  description: "Place new points in the embedding of a stored Isomap model",
  inputs: pointInputs,
  options: projectOptions,
  check({ model }) {
    if (model === undefined) throw new InputError("--model", "is needed. Name the --out of an isomap run.");
  },
  outputs: () => EMBEDDING,
  planner: () => import("./forecast.ts"),
};
