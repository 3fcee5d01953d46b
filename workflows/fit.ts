import type { stages } from "../functions/fit/stages.ts";
import type { State } from "../functions/fit/state.ts";
import { type Flow, workflow } from "./builder/flow.ts";

type Stages = typeof stages;
type Part = Flow<Stages, State, State>;

const skip = (arm: Part): Part => arm;
const relay = (turn: Part): Part => turn.fanOut("relay");

/** The input is transposed once, before training: a chunk may span every window, and training reads everywhere. */
const prepared = workflow<Stages>()
  .fanOut("inspect")
  .branch("stored by run", "gathers", { true: (arm) => arm.fanOut("gather"), false: skip })
  .branch("tree", "usesTree", { true: (arm) => arm.fanOut("train"), false: skip });

const groupedWindow = (arm: Part): Part =>
  arm
    .fanOut("group")
    .loop("relay claims", "needsRelay", relay)
    .fanOut("match")
    .loop("relay notices", "needsRelay", relay)
    .fanOut("fitGroups")
    .loop("relay fits", "needsRelay", relay)
    .fanOut("spread");

export const fit = prepared
  .loop("windows", "moreWindows", (turn) =>
    turn.branch("grouping", "groups", { true: groupedWindow, false: (arm) => arm.fanOut("fit") }),
  )
  .fanOut("write")
  .finish("summarise");

const kMeans = (arm: Part): Part =>
  arm
    .fanOut("measure")
    .loop("relay moments", "needsRelay", relay)
    .fanOut("cluster")
    .loop("relay choices", "needsRelay", relay);

export const survey = prepared
  .branch("k-means", "clusters", { true: kMeans, false: skip })
  .fanOut("classify")
  .finish("tabulate");
