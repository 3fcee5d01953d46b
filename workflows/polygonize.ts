import type { stages } from "../functions/polygonize/stages.ts";
import { workflow } from "./builder/flow.ts";
import { read } from "./polygonize-read.ts";

/** Each pass of noding and each level of the Rem phase is a turn of a loop. */
export const polygonize = workflow<typeof stages>()
  .include("read", read)
  .step("partition")
  .loop("routing", "needsRoute", (turn) => turn.shuffle("route").when("isCrowded", (again) => again.fanOut("refine")))
  .loop("noding", "needsNoding", (turn) => turn.shuffle("node"))
  .shuffle("gen")
  .loop("levels", "isOpen", (turn) => turn.shuffle("rem"))
  .fanOut("resolve")
  .shuffle("write")
  .fanOut("stitch")
  .finish("finish");
