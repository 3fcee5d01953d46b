import type { StageTable } from "../runtime/stage.ts";
import { readStages } from "./read/stages.ts";

export const stages = {
  ...readStages,
  layout: () => import("./layout.ts"),
  sample: () => import("./join/sample.ts"),
  ask: () => import("./join/ask.ts"),
  answer: () => import("./join/answer.ts"),
  scatter: () => import("./join/scatter.ts"),
  deliver: () => import("./join/deliver.ts"),
  stars: () => import("./stars.ts"),
  clean: () => import("./global/clean.ts"),
  emit: () => import("./global/emit.ts"),
  group: () => import("./global/group.ts"),
  invert: () => import("./global/invert.ts"),
  features: () => import("./global/features.ts"),
  reply: () => import("./trace/reply.ts"),
  jump: () => import("./trace/jump.ts"),
  close: () => import("./trace/close.ts"),
  reduce: () => import("./reduce.ts"),
  paraview: () => import("./paraview.ts"),
  finish: () => import("./finish.ts"),
} satisfies StageTable;
