import type { readStages } from "../functions/mesh/read/stages.ts";
import { workflow } from "./builder/flow.ts";

/**
 * Brings any input to vertex parts and tet parts. Most files need the first two stages only. Vertices in no order of
 * id are sorted by a shuffle. Welding takes two shuffles, and the cells wait for it, since their split depends on ids.
 */
export const readMesh = workflow<typeof readStages>()
  .fanOut("scan")
  .fanOut("decode")
  .when("needsSort", (arm) => arm.shuffle("deal").fanOut("sort"))
  .when("needsWeld", (arm) => arm.shuffle("hash").shuffle("weld").fanOut("split"));
