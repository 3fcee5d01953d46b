import type { Bridging, Search } from "../functions/isomap/knn/state.ts";
import type { Reading } from "../functions/isomap/points/state.ts";
import type { stages } from "../functions/isomap/stages.ts";
import { workflow } from "./builder/flow.ts";

/** Files of points become a set in scratch. */
export const readPoints = workflow<typeof stages, { reading: Reading }>()
  .fanOut("survey")
  .when("isSparse", (arm) => arm.shuffle("sortEntries"))
  .fanOut("parse")
  .when("parsesAgain", (arm) => arm.fanOut("parse"))
  .when("needsScaling", (arm) => arm.fanOut("scale"));

/** A base that fits one task needs only `search`. A larger one is cut into cells of space, or into pairs of blocks. */
export const findNeighbors = workflow<typeof stages, { search: Search }>()
  .shuffle("divide")
  .shuffle("search")
  .when("needsMerge", (arm) => arm.fanOut("merge"));

export const findBridges = workflow<typeof stages, { bridging: Bridging }>().fanOut("bridge");

export const knn = workflow<typeof stages>()
  .step("start")
  .include("points", readPoints)
  .step("ask")
  .when("hasQuery", (arm) => arm.include("queries", readPoints).step("ask"))
  .include("neighbors", findNeighbors)
  .fanOut("tables")
  .finish("finish");
