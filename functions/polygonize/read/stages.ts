import type { StageTable } from "../../runtime/stage.ts";

export const readStages = {
  inspect: () => import("./inspect.ts"),
  search: () => import("./search.ts"),
  parse: () => import("./parse.ts"),
  locate: () => import("./osm-locate.ts"),
  assemble: () => import("./osm-assemble.ts"),
  relay: () => import("../../shared/relay.ts"),
} satisfies StageTable;
