import type { StageTable } from "../runtime/stage.ts";

export const stages = {
  scanTables: () => import("./stages/scan-tables.ts"),
  parseTables: () => import("./stages/parse-tables.ts"),
  pivotTables: () => import("./stages/pivot-tables.ts"),
  inspect: () => import("./stages/inspect.ts"),
  gather: () => import("./stages/gather.ts"),
  reduce: () => import("./stages/reduce.ts"),
  train: () => import("./stages/train.ts"),

  fit: () => import("./stages/fit.ts"),
  group: () => import("./stages/group.ts"),
  match: () => import("./stages/match.ts"),
  fitGroups: () => import("./stages/fit-groups.ts"),
  spread: () => import("./stages/spread.ts"),
  resample: () => import("./stages/resample.ts"),
  standardize: () => import("./stages/standardize.ts"),
  write: () => import("./stages/write.ts"),
  summarise: () => import("./stages/summarise.ts"),

  measure: () => import("./stages/measure.ts"),
  cluster: () => import("./stages/cluster.ts"),
  classify: () => import("./stages/classify.ts"),
  tabulate: () => import("./stages/tabulate.ts"),
} satisfies StageTable;
