import type { readStages } from "../functions/mesh/read/stages.ts";
import { workflow } from "./builder/flow.ts";

/**
 * Brings any input to vertex parts and tet parts. Most files need the first two stages only. Vertices in no order of
 * id are sorted by a shuffle. Welding takes two shuffles, and the cells wait for it, since their split depends on ids.
 */
export const readMesh = workflow<typeof readStages>()
  .fanOut("scan")
  .fanOut("decode")
  .branch("sorting", "needsSort", {
    true: (arm) =>
      arm
        .fanOut("deal")
        .loop("relayDealt", "needsRelay", (turn) => turn.fanOut("relay"))
        .fanOut("sort"),
    false: (arm) => arm,
  })
  .branch("welding", "needsWeld", {
    true: (arm) =>
      arm
        .fanOut("hash")
        .loop("relayHashed", "needsRelay", (turn) => turn.fanOut("relay"))
        .fanOut("weld")
        .loop("relayWelds", "needsRelay", (turn) => turn.fanOut("relay"))
        .fanOut("split"),
    false: (arm) => arm,
  });
