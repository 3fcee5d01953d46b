import type { stages } from "../functions/terrain/stages.ts";
import { workflow } from "./builder/flow.ts";

/** Blocks of the tile tree are built whole, side by side. Each level above them is then one turn of the loop. */
export const terrain = workflow<typeof stages>()
  .fanOut("scan")
  .when("hasOverlaps", (arm) => arm.fanOut("compare"))
  .fanOut("bottom")
  .loop("levels", "moreLevels", (turn) => turn.fanOut("level"))
  .when("isArchive", (arm) => arm.step("directory").fanOut("join"))
  .finish("finish");
