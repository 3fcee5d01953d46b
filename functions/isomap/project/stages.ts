import type { StageTable } from "../../runtime/stage.ts";

export const stages = {
  open: () => import("./stages/open.ts"),
  aim: () => import("./stages/aim.ts"),
  projectRows: () => import("./stages/project-rows.ts"),
  projectEmbed: () => import("./stages/project-embed.ts"),
  projectConclude: () => import("./stages/project-conclude.ts"),
} satisfies StageTable;
