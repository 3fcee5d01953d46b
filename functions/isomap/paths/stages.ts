import type { StageTable } from "../../runtime/stage.ts";

export const stages = {} satisfies StageTable;
