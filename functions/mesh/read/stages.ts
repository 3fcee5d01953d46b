import type { StageTable } from "../../runtime/stage.ts";

export const readStages = {
  scan: () => import("./stages/scan.ts"),
  decode: () => import("./stages/decode.ts"),
  deal: () => import("./stages/deal.ts"),
  sort: () => import("./stages/sort.ts"),
  skin: () => import("../mend/stages/skin.ts"),
  locate: () => import("../mend/stages/locate.ts"),
  match: () => import("../mend/stages/match.ts"),
  meet: () => import("../mend/stages/meet.ts"),
  compare: () => import("../mend/stages/compare.ts"),
  count: () => import("../mend/stages/count.ts"),
  revalue: () => import("../mend/stages/revalue.ts"),
  split: () => import("../mend/stages/split.ts"),
} satisfies StageTable;
