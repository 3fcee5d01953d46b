import type { stages } from "../functions/polygonize/stages.ts";
import { workflow } from "./builder/flow.ts";
import { read } from "./polygonize-read.ts";

/**
 * Each pass of noding and each level of the Rem phase is a turn of a loop. The relay loops after the shuffles run only
 * when those have very many pieces.
 */
export const polygonize = workflow<typeof stages>()
  .include("read", read)
  .step("partition")
  .loop("routing", "needsRoute", (turn) =>
    turn.fanOut("route").loop("refining", "isCrowded", (again) => again.fanOut("refine")),
  )
  .loop("relaying", "needsRelay", (turn) => turn.fanOut("relay"))
  .loop("noding", "needsNoding", (turn) =>
    turn.fanOut("node").loop("relaying", "needsRelay", (again) => again.fanOut("relay")),
  )
  .fanOut("gen")
  .loop("relaying", "needsRelay", (turn) => turn.fanOut("relay"))
  .loop("levels", "isOpen", (turn) =>
    turn.fanOut("rem").loop("relaying", "needsRelay", (again) => again.fanOut("relay")),
  )
  .fanOut("resolve")
  .fanOut("write")
  .loop("relaying", "needsRelay", (turn) => turn.fanOut("relay"))
  .fanOut("stitch")
  .finish("finish");
