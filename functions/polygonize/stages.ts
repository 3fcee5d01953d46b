import type { StageTable } from "../runtime/stage.ts";

export const stages = {
  partition: () => import("./partition.ts"),
  route: () => import("./route.ts"),
  refine: () => import("./refine.ts"),
  node: () => import("./node.ts"),
  gen: () => import("./gen.ts"),
  rem: () => import("./rem.ts"),
  resolve: () => import("./resolve.ts"),
  write: () => import("./write.ts"),
  assemble: () => import("./assemble.ts"),
  finish: () => import("./finish.ts"),
  relay: () => import("../shared/relay.ts"),
} satisfies StageTable;
