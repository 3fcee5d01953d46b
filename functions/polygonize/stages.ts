import type { StageTable } from "../runtime/stage.ts";
import { readStages } from "./read/stages.ts";

export const stages = {
  ...readStages,
  partition: () => import("./stages/partition.ts"),
  route: () => import("./stages/route.ts"),
  refine: () => import("./stages/refine.ts"),
  node: () => import("./stages/node.ts"),
  gen: () => import("./stages/gen.ts"),
  rem: () => import("./stages/rem.ts"),
  resolve: () => import("./stages/resolve.ts"),
  write: () => import("./stages/write.ts"),
  stitch: () => import("./stages/stitch.ts"),
  finish: () => import("./stages/finish.ts"),
} satisfies StageTable;
