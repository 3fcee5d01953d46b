import type { TablesScanned } from "../functions/fit/stages/scan-tables.ts";
import type { stages } from "../functions/fit/stages.ts";
import type { State } from "../functions/fit/state.ts";
import { type Flow, workflow } from "./builder/flow.ts";

type Stages = typeof stages;
type Part = Flow<Stages, State & TablesScanned, State & TablesScanned>;

/** The input is transposed once, before training: a chunk may span every window, and training reads everywhere. */
const prepared = workflow<Stages>()
  .fanOut("scanTables")
  .when("hasTables", (arm) => arm.fanOut("parseTables"))
  .when("isLong", (arm) => arm.fanOut("pivotTables"))
  .fanOut("inspect")
  .loop("reducing", "reduces", (turn) => turn.fanOut("reduce"))
  .when("gathers", (arm) => arm.fanOut("gather"))
  .when("usesTree", (arm) => arm.fanOut("train"));

const groupedWindow = (arm: Part): Part => arm.shuffle("group").shuffle("match").shuffle("fitGroups").fanOut("spread");

export const fit = prepared
  .loop("windows", "moreWindows", (turn) =>
    turn.branch("grouping", "groups", { true: groupedWindow, false: (arm) => arm.fanOut("fit") }),
  )
  .when("resamples", (arm) => arm.fanOut("resample"))
  .when("standardizes", (arm) => arm.fanOut("standardize"))
  .fanOut("write")
  .finish("summarise");

const kMeans = (arm: Part): Part => arm.shuffle("measure").shuffle("cluster");

export const survey = prepared.when("clusters", kMeans).fanOut("classify").finish("tabulate");
