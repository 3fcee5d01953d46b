import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  survey: () => import("./stages/survey.ts"),
  parse: () => import("./stages/parse.ts"),
  scale: () => import("./stages/scale.ts"),
} satisfies StageTable;
