import type { StageTable } from "../../runtime/stage.ts";

export const readStages = {
  scan: () => import("./scan.ts"),
  decode: () => import("./decode.ts"),
  deal: () => import("./deal.ts"),
  sort: () => import("./sort.ts"),
  hash: () => import("./hash.ts"),
  weld: () => import("./weld.ts"),
  split: () => import("./split.ts"),
  relay: () => import("../../shared/relay.ts"),
} satisfies StageTable;
