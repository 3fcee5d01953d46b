import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  survey: () => import("./survey.ts"),
  parse: () => import("./parse.ts"),
  scale: () => import("./scale.ts"),
} satisfies StageTable;
