import type { StageTable } from "../runtime/stage.ts";
import { stages as embed } from "./embed/stages.ts";
import { stages as knn } from "./knn/stages.ts";
import { stages as paths } from "./paths/stages.ts";
import { stages as points } from "./points/stages.ts";
import { stages as project } from "./project/stages.ts";

/** One function serves four commands, so no two of these tables may share a name. */
export const stages = { ...points, ...knn, ...paths, ...embed, ...project } satisfies StageTable;
