import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  survey: () => import("./stages/survey.ts"),
  sortEntries: () => import("./stages/sort-entries.ts"),
  parse: () => import("./stages/parse.ts"),
  scale: () => import("./stages/scale.ts"),
} satisfies StageTable;
