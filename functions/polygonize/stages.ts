import type { StageTable } from "../runtime/stage.ts";
import { readStages } from "./read/stages.ts";

export const stages = {
  ...readStages,
  partition: () => import("./partition.ts"),
  route: () => import("./route.ts"),
  refine: () => import("./refine.ts"),
  node: () => import("./node.ts"),
  gen: () => import("./gen.ts"),
  rem: () => import("./rem.ts"),
  resolve: () => import("./resolve.ts"),
  write: () => import("./write.ts"),
  stitch: () => import("./stitch.ts"),
  finish: () => import("./finish.ts"),
} satisfies StageTable;
