import type { StageTable } from "../runtime/stage.ts";
import { readStages } from "./read/stages.ts";

export const stages = {
  ...readStages,
  partition: () => import("./stages/partition.ts"),
  route: () => import("./stages/route.ts"),
  refine: () => import("./stages/refine.ts"),
  attach: () => import("./stages/attach.ts"),
  snap: () => import("./stages/snap.ts"),
  node: () => import("./stages/node.ts"),
  gen: () => import("./stages/gen.ts"),
  rem: () => import("./stages/rem.ts"),
  resolve: () => import("./stages/resolve.ts"),
  weigh: () => import("./stages/weigh.ts"),
  span: () => import("./stages/span.ts"),
  group: () => import("./stages/group.ts"),
  merge: () => import("./stages/merge.ts"),
  write: () => import("./stages/write.ts"),
  stitch: () => import("./stages/stitch.ts"),
  place: () => import("./stages/place.ts"),
  overlay: () => import("./stages/overlay.ts"),
  dissolve: () => import("./stages/dissolve.ts"),
  finish: () => import("./stages/finish.ts"),
} satisfies StageTable;
