import type { CommandName } from "../functions/commands.ts";
import { apsp } from "./apsp.ts";
import { compile } from "./builder/compile.ts";
import type { Workflow } from "./builder/flow.ts";
import type { StateMachine } from "./builder/language.ts";
import { fit, survey } from "./fit.ts";
import { isomap, project } from "./isomap.ts";
import { knn } from "./knn.ts";
import { mesh } from "./mesh.ts";
import { polygonize } from "./polygonize.ts";
import { terrain } from "./terrain.ts";

export const workflows: Readonly<Record<CommandName, Workflow>> = {
  terrain,
  polygonize,
  isomap,
  project,
  knn,
  apsp,
  fit,
  survey,
  mesh,
};

/** The document that is deployed, and that runs locally. */
export function definitionOf(command: CommandName): StateMachine {
  return compile(workflows[command]);
}
