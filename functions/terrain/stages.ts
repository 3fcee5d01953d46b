import type { StageTable } from "../runtime/stage.ts";

export const stages = {
  scan: () => import("./stages/scan.ts"),
  compare: () => import("./stages/compare.ts"),
  bottom: () => import("./stages/bottom.ts"),
  level: () => import("./stages/level.ts"),
  directory: () => import("./stages/directory.ts"),
  join: () => import("./stages/join.ts"),
  finish: () => import("./stages/finish.ts"),
} satisfies StageTable;
