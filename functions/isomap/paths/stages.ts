import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  spreadGraph: () => import("./spread-graph.ts"),
  pivot: () => import("./pivot.ts"),
  cross: () => import("./cross.ts"),
  relay: () => import("../../shared/relay.ts"),
  rest: () => import("./rest.ts"),
  square: () => import("./square.ts"),
  pivotVertex: () => import("./pivot-vertex.ts"),
  searchRows: () => import("./search-rows.ts"),
  writeBlocks: () => import("./write-blocks.ts"),
  concludePaths: () => import("./conclude.ts"),
} satisfies StageTable;
