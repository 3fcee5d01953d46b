import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  start: () => import("./start.ts"),
  ask: () => import("./ask.ts"),
  divide: () => import("./divide.ts"),
  search: () => import("./search.ts"),
  merge: () => import("./merge.ts"),
  bridge: () => import("./bridge.ts"),
  tables: () => import("./tables.ts"),
  finish: () => import("./finish.ts"),
  relay: () => import("../../shared/relay.ts"),
} satisfies StageTable;
