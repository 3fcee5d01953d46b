import type { readStages } from "../functions/polygonize/read/stages.ts";
import { workflow } from "./builder/flow.ts";

/** Files become parts of binary lines. OpenStreetMap's ways must first be joined to their nodes, and its relations to their ways. */
export const read = workflow<typeof readStages>()
  .step("inspect")
  .loop("searches", "needsSearch", (turn) => turn.fanOut("search"))
  .when("hasRelations", (first) => first.shuffle("relate"))
  .shuffle("parse")
  .when("needsJoin", (join) => join.shuffle("locate").shuffle("assemble").fanOut("areas"))
  .when("needsTransform", (moving) => moving.fanOut("transform"));
