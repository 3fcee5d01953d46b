import type { StageTable } from "../runtime/stage.ts";

export const stages = {
  scan: () => import("./scan.ts"),
  bottom: () => import("./bottom.ts"),
  level: () => import("./level.ts"),
  finish: () => import("./finish.ts"),
} satisfies StageTable;
