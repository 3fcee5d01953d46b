import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  begin: () => import("./begin.ts"),
  settle: () => import("./survey.ts"),
  matchTruth: () => import("./truth.ts"),
  transition: () => import("./transition.ts"),
  link: () => import("./link.ts"),
  connect: () => import("./connect.ts"),
  geodesics: () => import("./geodesics.ts"),
  landmarks: () => import("./landmarks.ts"),
  regroup: () => import("./regroup.ts"),
  pass: () => import("./pass.ts"),
  measure: () => import("./measure.ts"),
  triangulate: () => import("./triangulate.ts"),
  graphTables: () => import("./tables.ts"),
  model: () => import("../model/write.ts"),
  extend: () => import("./extend.ts"),
  embed: () => import("./write.ts"),
  conclude: () => import("./conclude.ts"),

  mean: () => import("../linear/centre.ts"),
  scatter: () => import("../linear/scatter.ts"),
  orient: () => import("../linear/orient.ts"),
  allPairs: () => import("../linear/pairs.ts"),

  matrixSurvey: () => import("../matrix/survey.ts"),
  matrixNeighbors: () => import("../matrix/neighbors.ts"),
  matrixBridges: () => import("../matrix/bridges.ts"),
  matrixStrips: () => import("../matrix/strips.ts"),

  open: () => import("../project/open.ts"),
  aim: () => import("../project/aim.ts"),
  projectRows: () => import("../project/rows.ts"),
  projectEmbed: () => import("../project/write.ts"),
  projectConclude: () => import("../project/conclude.ts"),
} satisfies StageTable;
