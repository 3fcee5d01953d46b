import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  begin: () => import("./stages/begin.ts"),
  settle: () => import("./stages/settle.ts"),
  matchTruth: () => import("./stages/match-truth.ts"),
  transition: () => import("./stages/transition.ts"),
  pick: () => import("./stages/pick.ts"),
  relink: () => import("./stages/relink.ts"),
  link: () => import("./stages/link.ts"),
  connect: () => import("./stages/connect.ts"),
  geodesics: () => import("./stages/geodesics.ts"),
  landmarks: () => import("./stages/landmarks.ts"),
  regroup: () => import("./stages/regroup.ts"),
  pass: () => import("./stages/pass.ts"),
  measure: () => import("./stages/measure.ts"),
  triangulate: () => import("./stages/triangulate.ts"),
  graphTables: () => import("./stages/graph-tables.ts"),
  model: () => import("./stages/model.ts"),
  extend: () => import("./stages/extend.ts"),
  embed: () => import("./stages/embed.ts"),
  conclude: () => import("./stages/conclude.ts"),

  mean: () => import("./stages/mean.ts"),
  scatter: () => import("./stages/scatter.ts"),
  orient: () => import("./stages/orient.ts"),
  allPairs: () => import("./stages/all-pairs.ts"),

  matrixSurvey: () => import("./stages/matrix-survey.ts"),
  matrixNeighbors: () => import("./stages/matrix-neighbors.ts"),
  matrixBridges: () => import("./stages/matrix-bridges.ts"),
  matrixStrips: () => import("./stages/matrix-strips.ts"),
} satisfies StageTable;
