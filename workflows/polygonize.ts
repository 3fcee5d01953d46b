import type { stages } from "../functions/polygonize/stages.ts";
import type { Generated } from "../functions/polygonize/state.ts";
import { workflow } from "./builder/flow.ts";
import { read } from "./polygonize-read.ts";

/** Small faces are found and grouped, and then the edges that are left between the groups are closed again. */
const slivers = workflow<typeof stages, Generated>()
  .shuffle("weigh")
  .fanOut("span")
  .fanOut("group")
  .shuffle("merge")
  .shuffle("gen")
  .loop("levels", "isOpen", (turn) => turn.shuffle("rem"))
  .fanOut("resolve");

/** Each pass of noding and each level of the Rem phase is a turn of a loop. */
export const polygonize = workflow<typeof stages>()
  .include("read", read)
  .step("partition")
  .loop("routing", "needsRoute", (turn) => turn.shuffle("route").when("isCrowded", (again) => again.fanOut("refine")))
  .when("hasAttributes", (carrying) => carrying.shuffle("attach"))
  .when("snaps", (snapping) => snapping.shuffle("snap"))
  .loop("noding", "needsNoding", (turn) => turn.shuffle("node"))
  .shuffle("gen")
  .loop("levels", "isOpen", (turn) => turn.shuffle("rem"))
  .fanOut("resolve")
  .when("mergesSlivers", (merging) => merging.include("slivers", slivers))
  .shuffle("write")
  .fanOut("stitch")
  .when("hasPoints", (placing) => placing.fanOut("place"))
  .when("keepsBatches", (carrying) => carrying.shuffle("overlay"))
  .when("dissolves", (dissolving) => dissolving.fanOut("dissolve"))
  .finish("finish");
