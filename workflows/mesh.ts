import type { stages } from "../functions/mesh/stages.ts";
import type { RelayState } from "../functions/shared/shuffle.ts";
import { workflow } from "./builder/flow.ts";
import { readMesh } from "./mesh-read.ts";

/** The second level of the shuffles that the stage before has sealed, if they need one. */
const relayed = workflow<typeof stages, RelayState>().loop("relays", "needsRelay", (turn) => turn.fanOut("relay"));

/**
 * The join gives each partition the whole stars of its vertices. The local strategy computes everything from those,
 * and the global ones shuffle again for each relation. Rounds of pointer jumping then close the gradient paths that
 * cross partitions, and persistence is reduced up a tree.
 */
export const mesh = workflow<typeof stages>()
  .include("read", readMesh)
  .step("layout")
  .branch("joining", "isSplit", {
    true: (arm) =>
      arm
        .fanOut("sample")
        .fanOut("ask")
        .include("ask", relayed)
        .fanOut("answer")
        .include("answer", relayed)
        .fanOut("scatter")
        .include("scatter", relayed)
        .fanOut("deliver")
        .include("deliver", relayed),
    false: (arm) => arm,
  })
  .branch("strategy", "isLocal", {
    true: (arm) => arm.fanOut("stars"),
    false: (arm) =>
      arm
        .fanOut("clean")
        .fanOut("emit")
        .include("emit", relayed)
        .fanOut("group")
        .include("group", relayed)
        .fanOut("invert")
        .fanOut("features"),
  })
  .include("stars", relayed)
  .loop("rounds", "isOpen", (round) =>
    round.fanOut("reply").include("reply", relayed).fanOut("jump").include("jump", relayed),
  )
  .branch("tracing", "traces", { true: (arm) => arm.fanOut("close").include("close", relayed), false: (arm) => arm })
  .loop("tree", "reduces", (level) => level.fanOut("reduce"))
  .branch("viewing", "paraview", { true: (arm) => arm.fanOut("paraview"), false: (arm) => arm })
  .finish("finish");
