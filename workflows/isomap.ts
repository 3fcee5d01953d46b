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
    .when("isDrawn", (arm) => arm.fanOut("pick"))
    .branch("search a matrix?", "precomputed", {
      true: (arm) => arm.fanOut("matrixNeighbors"),
      false: (arm) => arm.include("knn", findNeighbors),
    })
    .step("link")
    .when("hasCopies", (broken) =>
      broken
        .branch("copies in a matrix?", "precomputed", {
          true: (arm) => arm.fanOut("matrixNeighbors"),
          false: (arm) => arm.fanOut("pick").include("distinct", findNeighbors),
        })
        .step("relink"),
    )
    .when("needsBridges", (apart) =>
      apart.branch("bridge a matrix?", "precomputed", {
        true: (arm) => arm.fanOut("matrixBridges"),
        false: (arm) => arm.include("bridges", findBridges),
      }),
    )
    .step("connect")
    .branch("which paths?", "paths", {
      all: (arm) => arm.fanOut("geodesics"),
      landmarks: (arm) => arm.fanOut("landmarks"),
      blocks: (arm) => arm.include("apsp", solveBlocks).fanOut("regroup"),
    })
    .include("eigen", eigenpairs)
    .when("triangulates", (arm) => arm.fanOut("triangulate"))
    .fanOut("graphTables")
    .fanOut("model")
    .when("streams", (arm) => arm.include("stream", findNeighbors).fanOut("extend"));

const linearly = (start: Flow<Stages, Surveyed, Surveyed>) =>
  start
    .fanOut("mean")
    .loop("scatter passes", "morePasses", (turn) => turn.fanOut("scatter"))
    .fanOut("orient")
    .when("comparesPairs", (arm) => arm.fanOut("allPairs"))
    .fanOut("model");

export const isomap = workflow<Stages>()
  .step("begin")
  .branch("an array of distances?", "isInFile", {
    true: (arm) => arm.step("matrixSurvey"),
    false: (arm) => arm.include("points", readPoints).step("settle"),
  })
  .when("hasTruth", (arm) => arm.include("truth", readPoints).step("matchTruth"))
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
    true: (arm) => arm.when("readsTable", (table) => table.include("table", readPoints)).fanOut("projectRows"),
    false: (arm) => arm.include("points", readPoints).step("aim").include("knn", findNeighbors),
  })
  .when("extends", (arm) => arm.fanOut("extend"))
  .fanOut("projectEmbed")
  .finish("projectConclude");
