import type { StageTable } from "../../runtime/stage.ts";

export const readStages = {
  inspect: () => import("./stages/inspect.ts"),
  search: () => import("./stages/search.ts"),
  parse: () => import("./stages/parse.ts"),
  locate: () => import("./stages/locate.ts"),
  assemble: () => import("./stages/assemble.ts"),
} satisfies StageTable;
