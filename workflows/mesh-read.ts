import type { readStages } from "../functions/mesh/read/stages.ts";
import { workflow } from "./builder/flow.ts";

/**
 * Brings any input to vertex parts and tet parts. Vertices in no order of id are sorted by a shuffle. Then the faces
 * of one cell only are brought together by place, to find copies of points, seams and hanging nodes. Cells are split
 * last, since their split depends on the welded ids.
 */
export const readMesh = workflow<typeof readStages>()
  .fanOut("scan")
  .fanOut("decode")
  .when("needsSort", (arm) => arm.shuffle("deal").fanOut("sort"))
  .when("joins", (arm) => arm.shuffle("skin").shuffle("locate"))
  .when("mayBeCopies", (arm) => arm.fanOut("match"))
  .when("hasSkin", (arm) => arm.shuffle("meet"))
  .when("hasContacts", (arm) => arm.fanOut("compare"))
  .when("needsCount", (arm) => arm.shuffle("count"))
  .when("revalues", (arm) => arm.fanOut("revalue"))
  .fanOut("split");
