import type { StageTable } from "../runtime/stage.ts";

export const stages = {
  inspect: () => import("./inspect.ts"),
  gather: () => import("./read/gather.ts"),
  train: () => import("./train.ts"),
  relay: () => import("../shared/relay.ts"),

  fit: () => import("./fit.ts"),
  group: () => import("./groups/group.ts"),
  match: () => import("./groups/match.ts"),
  fitGroups: () => import("./groups/fit-groups.ts"),
  spread: () => import("./groups/spread.ts"),
  write: () => import("./write.ts"),
  summarise: () => import("./summarise.ts"),

  measure: () => import("./survey/measure.ts"),
  cluster: () => import("./survey/cluster.ts"),
  classify: () => import("./survey/classify.ts"),
  tabulate: () => import("./survey/tabulate.ts"),
} satisfies StageTable;
