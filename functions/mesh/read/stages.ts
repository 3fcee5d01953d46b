import type { StageTable } from "../../runtime/stage.ts";
import { mendStages } from "../mend/stages.ts";

export const readStages = {
  scan: () => import("./stages/scan.ts"),
  decode: () => import("./stages/decode.ts"),
  deal: () => import("./stages/deal.ts"),
  sort: () => import("./stages/sort.ts"),
  ...mendStages,
} satisfies StageTable;
