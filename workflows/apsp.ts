import type { BlockProblem, Solving } from "../functions/isomap/paths/state.ts";
import type { stages } from "../functions/isomap/stages.ts";
import { workflow } from "./builder/flow.ts";

/** Both blocked solvers. They differ in how pivot blocks travel. */
const diagonals = workflow<typeof stages, Solving>().loop("diagonals", "isSolving", (turn) =>
  turn.step("pivot").shuffle("cross").fanOut("rest"),
);

/** Turns blocks of weights into blocks of path lengths. */
const solve = workflow<typeof stages, Solving>().branch("solver", "blockSolver", {
  "blocked-cb": () => diagonals,
  "blocked-im": () => diagonals,
  squaring: (arm) => arm.loop("rounds", "isSolving", (turn) => turn.fanOut("square")),
  "floyd-warshall": (arm) => arm.loop("pivots", "isSolving", (turn) => turn.fanOut("pivotVertex")),
});

/** For a graph that is already in scratch. It writes no output. */
export const solveBlocks = workflow<typeof stages, BlockProblem>().fanOut("spreadGraph").include("solve", solve);

/** For the distances, a sparse graph is searched from each source. Any other is cut into blocks. */
export const apsp = workflow<typeof stages>()
  .fanOut("scanGraph")
  .when("isMatrix", (arm) => arm.fanOut("unpackMatrix").fanOut("surveyMatrix"))
  .fanOut("parseGraph")
  .when("wantsPairs", (arm) => arm.fanOut("findPairs"))
  .when("wantsNearest", (arm) => arm.step("findNearest"))
  .when("wantsCentrality", (arm) => arm.fanOut("measureCentrality"))
  .branch("distances?", "distancesBy", {
    nothing: (arm) => arm,
    rows: (arm) => arm.fanOut("searchRows"),
    blocks: (arm) => arm.shuffle("scatterEdges").fanOut("fillBlocks").include("solve", solve).fanOut("writeBlocks"),
  })
  .finish("concludePaths");
