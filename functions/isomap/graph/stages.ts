import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  scanGraph: () => import("./scan.ts"),
  parseGraph: () => import("./parse.ts"),
  scatterEdges: () => import("./scatter.ts"),
  fillBlocks: () => import("./fill.ts"),
} satisfies StageTable;
