import type { Bridging, Search } from "../functions/isomap/knn/state.ts";
import type { Reading } from "../functions/isomap/points/state.ts";
import type { stages } from "../functions/isomap/stages.ts";
import { workflow } from "./builder/flow.ts";

/** Files of points become a set in scratch. */
export const readPoints = workflow<typeof stages, { reading: Reading }>()
  .fanOut("survey")
  .fanOut("parse")
  .branch("scaling", "needsScaling", { true: (arm) => arm.fanOut("scale"), false: (arm) => arm });

/** A base that fits one task needs only `search`. A larger one is cut into cells of space, or into pairs of blocks. */
export const findNeighbors = workflow<typeof stages, { search: Search }>()
  .fanOut("divide")
  .loop("relayPoints", "needsRelay", (turn) => turn.fanOut("relay"))
  .fanOut("search")
  .loop("relayLists", "needsRelay", (turn) => turn.fanOut("relay"))
  .branch("merging", "needsMerge", { true: (arm) => arm.fanOut("merge"), false: (arm) => arm });

export const findBridges = workflow<typeof stages, { bridging: Bridging }>().fanOut("bridge");

export const knn = workflow<typeof stages>()
  .step("start")
  .include("points", readPoints)
  .step("ask")
  .branch("querying", "hasQuery", {
    true: (arm) => arm.include("queries", readPoints).step("ask"),
    false: (arm) => arm,
  })
  .include("neighbors", findNeighbors)
  .fanOut("tables")
  .finish("finish");
