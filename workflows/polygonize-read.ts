import type { readStages } from "../functions/polygonize/read/stages.ts";
import { workflow } from "./builder/flow.ts";

/** Files become parts of binary lines. The last loop runs once, and only for OpenStreetMap. */
export const read = workflow<typeof readStages>()
  .step("inspect")
  .loop("searches", "needsSearch", (turn) => turn.fanOut("search"))
  .fanOut("parse")
  .loop("join ways to nodes", "needsJoin", (join) =>
    join
      .loop("relay nodes", "needsRelay", (turn) => turn.fanOut("relay"))
      .fanOut("locate")
      .loop("relay places", "needsRelay", (turn) => turn.fanOut("relay"))
      .fanOut("assemble"),
  );
