import type { StageTable } from "../../runtime/stage.ts";

export const mendStages = {
  skin: () => import("./stages/skin.ts"),
  locate: () => import("./stages/locate.ts"),
  match: () => import("./stages/match.ts"),
  meet: () => import("./stages/meet.ts"),
  compare: () => import("./stages/compare.ts"),
  count: () => import("./stages/count.ts"),
  revalue: () => import("./stages/revalue.ts"),
  split: () => import("./stages/split.ts"),
} satisfies StageTable;
