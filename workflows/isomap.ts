import type { Begun } from "../functions/isomap/embed/stages/begin.ts";
import type { Matrix, Solving, Survey } from "../functions/isomap/embed/state.ts";
import type { stages } from "../functions/isomap/stages.ts";
import { solveBlocks } from "./apsp.ts";
import { type Flow, workflow } from "./builder/flow.ts";
import { findBridges, findNeighbors, readPoints } from "./knn.ts";

type Stages = typeof stages;
type Surveyed = Begun & Survey;

/** Whoever made G has made the first pass. Each further one is a turn of the loop. */
const eigenpairs = workflow<Stages, Survey & Matrix & Solving>()
  .loop("passes", "morePasses", (turn) => turn.fanOut("pass"))
  .fanOut("measure");

const throughGraph = (start: Flow<Stages, Surveyed, Surveyed>) =>
  start
    .loop("sample sizes", "seeking", (turn) => turn.fanOut("transition"))
    .branch("search a matrix?", "precomputed", {
      true: (arm) => arm.fanOut("matrixNeighbors"),
      false: (arm) => arm.include("knn", findNeighbors),
    })
    .step("link")
    .branch("disconnected?", "needsBridges", {
      true: (apart) =>
        apart.branch("bridge a matrix?", "precomputed", {
          true: (arm) => arm.fanOut("matrixBridges"),
          false: (arm) => arm.include("bridges", findBridges),
        }),
      false: (arm) => arm,
    })
    .step("connect")
    .branch("which paths?", "paths", {
      all: (arm) => arm.fanOut("geodesics"),
      landmarks: (arm) => arm.fanOut("landmarks"),
      blocks: (arm) => arm.include("apsp", solveBlocks).fanOut("regroup"),
    })
    .include("eigen", eigenpairs)
    .branch("unfitted vertices?", "triangulates", { true: (arm) => arm.fanOut("triangulate"), false: (arm) => arm })
    .fanOut("graphTables")
    .fanOut("model")
    .branch("stream left?", "streams", {
      true: (arm) => arm.include("stream", findNeighbors).fanOut("extend"),
      false: (arm) => arm,
    });

const linearly = (start: Flow<Stages, Surveyed, Surveyed>) =>
  start
    .fanOut("mean")
    .loop("scatter passes", "morePasses", (turn) => turn.fanOut("scatter"))
    .fanOut("orient")
    .branch("mds?", "comparesPairs", { true: (arm) => arm.fanOut("allPairs"), false: (arm) => arm })
    .fanOut("model");

export const isomap = workflow<Stages>()
  .step("begin")
  .branch("distances given?", "precomputed", {
    true: (arm) => arm.step("matrixSurvey"),
    false: (arm) => arm.include("points", readPoints).step("settle"),
  })
  .branch("truth given?", "hasTruth", {
    true: (arm) => arm.include("truth", readPoints).step("matchTruth"),
    false: (arm) => arm,
  })
  .branch("which method?", "route", {
    graph: throughGraph,
    linear: linearly,
    matrix: (arm) => arm.fanOut("matrixStrips").include("eigen", eigenpairs).fanOut("model"),
  })
  .fanOut("embed")
  .finish("conclude");

export const project = workflow<Stages>()
  .fanOut("open")
  .branch("distances given?", "precomputed", {
    true: (arm) => arm.fanOut("projectRows"),
    false: (arm) => arm.include("points", readPoints).step("aim").include("knn", findNeighbors),
  })
  .branch("has a graph?", "extends", { true: (arm) => arm.fanOut("extend"), false: (arm) => arm })
  .fanOut("projectEmbed")
  .finish("projectConclude");
