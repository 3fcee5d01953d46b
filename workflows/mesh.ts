import type { stages } from "../functions/mesh/stages.ts";
import { workflow } from "./builder/flow.ts";
import { readMesh } from "./mesh-read.ts";

/**
 * The join gives each partition the whole stars of its vertices. The local strategy computes everything from those,
 * and the global ones shuffle again for each relation. Rounds of pointer jumping then close the gradient paths that
 * cross partitions, and persistence is reduced up a tree. Features go up such a tree and down again.
 */
export const mesh = workflow<typeof stages>()
  .include("read", readMesh)
  .step("layout")
  .when("isShuffled", (arm) =>
    arm.fanOut("sample").shuffle("ask").shuffle("answer").shuffle("scatter").shuffle("deliver"),
  )
  .branch("strategy", "isLocal", {
    true: (arm) => arm.shuffle("stars"),
    false: (arm) => arm.fanOut("clean").shuffle("emit").shuffle("group").fanOut("invert").shuffle("features"),
  })
  .loop("rounds", "isOpen", (round) => round.shuffle("reply").shuffle("jump"))
  .when("traces", (arm) => arm.shuffle("close"))
  .loop("tree", "reduces", (level) => level.fanOut("reduce"))
  .loop("ascent", "merges", (level) => level.fanOut("merge"))
  .loop("descent", "spreads", (level) => level.fanOut("spread"))
  .when("labels", (arm) => arm.shuffle("label").fanOut("rank"))
  .when("paraview", (arm) => arm.fanOut("paraview"))
  .finish("finish");
