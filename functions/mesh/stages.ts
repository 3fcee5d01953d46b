import type { StageTable } from "../runtime/stage.ts";
import { readStages } from "./read/stages.ts";

export const stages = {
  ...readStages,
  layout: () => import("./stages/layout.ts"),
  sample: () => import("./stages/sample.ts"),
  ask: () => import("./stages/ask.ts"),
  answer: () => import("./stages/answer.ts"),
  scatter: () => import("./stages/scatter.ts"),
  deliver: () => import("./stages/deliver.ts"),
  stars: () => import("./stages/stars.ts"),
  clean: () => import("./stages/clean.ts"),
  emit: () => import("./stages/emit.ts"),
  group: () => import("./stages/group.ts"),
  invert: () => import("./stages/invert.ts"),
  features: () => import("./stages/features.ts"),
  reply: () => import("./stages/reply.ts"),
  jump: () => import("./stages/jump.ts"),
  close: () => import("./stages/close.ts"),
  reduce: () => import("./stages/reduce.ts"),
  merge: () => import("./stages/merge.ts"),
  spread: () => import("./stages/spread.ts"),
  label: () => import("./stages/label.ts"),
  rank: () => import("./stages/rank.ts"),
  paraview: () => import("./stages/paraview.ts"),
  finish: () => import("./stages/finish.ts"),
} satisfies StageTable;
