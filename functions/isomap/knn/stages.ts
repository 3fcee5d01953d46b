import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  start: () => import("./stages/start.ts"),
  ask: () => import("./stages/ask.ts"),
  divide: () => import("./stages/divide.ts"),
  search: () => import("./stages/search.ts"),
  merge: () => import("./stages/merge.ts"),
  bridge: () => import("./stages/bridge.ts"),
  tables: () => import("./stages/tables.ts"),
  finish: () => import("./stages/finish.ts"),
} satisfies StageTable;
