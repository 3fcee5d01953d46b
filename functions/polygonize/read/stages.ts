import type { StageTable } from "../../runtime/stage.ts";

export const readStages = {
  inspect: () => import("./stages/inspect.ts"),
  search: () => import("./stages/search.ts"),
  relate: () => import("./stages/relate.ts"),
  parse: () => import("./stages/parse.ts"),
  locate: () => import("./stages/locate.ts"),
  assemble: () => import("./stages/assemble.ts"),
  areas: () => import("./stages/areas.ts"),
  transform: () => import("./stages/transform.ts"),
} satisfies StageTable;
