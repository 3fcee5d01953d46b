import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  scanGraph: () => import("./stages/scan-graph.ts"),
  unpackMatrix: () => import("./stages/unpack-matrix.ts"),
  surveyMatrix: () => import("./stages/survey-matrix.ts"),
  parseGraph: () => import("./stages/parse-graph.ts"),
  scatterEdges: () => import("./stages/scatter-edges.ts"),
  fillBlocks: () => import("./stages/fill-blocks.ts"),

  spreadGraph: () => import("./stages/spread-graph.ts"),
  pivot: () => import("./stages/pivot.ts"),
  cross: () => import("./stages/cross.ts"),
  rest: () => import("./stages/rest.ts"),
  square: () => import("./stages/square.ts"),
  pivotVertex: () => import("./stages/pivot-vertex.ts"),
  findPairs: () => import("./stages/find-pairs.ts"),
  findNearest: () => import("./stages/find-nearest.ts"),
  measureCentrality: () => import("./stages/measure-centrality.ts"),
  searchRows: () => import("./stages/search-rows.ts"),
  writeBlocks: () => import("./stages/write-blocks.ts"),
  concludePaths: () => import("./stages/conclude-paths.ts"),
} satisfies StageTable;
