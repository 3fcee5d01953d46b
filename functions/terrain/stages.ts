import type { StageTable } from "../runtime/stage.ts";

export const stages = {
  scan: () => import("./stages/scan.ts"),
  bottom: () => import("./stages/bottom.ts"),
  level: () => import("./stages/level.ts"),
  finish: () => import("./stages/finish.ts"),
} satisfies StageTable;
