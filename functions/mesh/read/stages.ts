import type { StageTable } from "../../runtime/stage.ts";

export const readStages = {
  scan: () => import("./stages/scan.ts"),
  decode: () => import("./stages/decode.ts"),
  deal: () => import("./stages/deal.ts"),
  sort: () => import("./stages/sort.ts"),
  hash: () => import("./stages/hash.ts"),
  weld: () => import("./stages/weld.ts"),
  split: () => import("./stages/split.ts"),
} satisfies StageTable;
