import type { readStages } from "../functions/polygonize/read/stages.ts";
import { workflow } from "./builder/flow.ts";

/** Files become parts of binary lines. OpenStreetMap's ways must first be joined to their nodes. */
export const read = workflow<typeof readStages>()
  .step("inspect")
  .loop("searches", "needsSearch", (turn) => turn.fanOut("search"))
  .shuffle("parse")
  .when("needsJoin", (join) => join.shuffle("locate").fanOut("assemble"));
