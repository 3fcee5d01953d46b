import { emptyTables } from "../../../lib/polygonize/tables.ts";
import type { Finish } from "../../runtime/stage.ts";
import { writePart } from "../../shared/tables.ts";
import type { PolygonizeOptions } from "../options.ts";
import type { Linework } from "../read/state.ts";
import { buildReport } from "../report.ts";
import { type Generated, keys } from "../state.ts";
import type { PolygonizeSummary } from "../summary.ts";
import { wantedTables } from "../tables.ts";
import { addTallies } from "../tally.ts";

const finish: Finish<PolygonizeOptions, Linework & Generated> = {
  async conclude(state, task) {
    const passes = Array.from({ length: state.pass }, (_, pass) => `node-${pass}` as const);
    const stages = [...passes, "gen", "write", "stitch"] as const;
    const { counts, sketch } = addTallies(
      await Promise.all(stages.map((stage) => task.scratch.load(keys.tally(stage)))),
    );
    const offsets = await task.scratch.load(keys.offsets);
    const [vertices, edges] = [offsets.vertices, offsets.edges].map((sums) => sums[sums.length - 1]);
    const { labels, faces, holes, dangles, cutEdges, area } = counts;
    const { segments, skippedFeatures, rounds } = state;
    const summary: PolygonizeSummary = {
      ...{ segments, vertices, edges, faces, holes, dangles, cutEdges, area, skippedFeatures },
      partitions: rounds[0].partitions,
      rounds,
    };
    const rows = { faces, edges, vertices, half_edges: edges, labels };
    const tables = await wantedTables(task);
    for (const name of new Set(task.options.tables)) {
      const table = tables[name];
      if (table && rows[name] === 0) await writePart(task.out, table, [0, 0], emptyTables()[name]);
    }
    const warning = warningFor(summary, task.options);
    if (warning) task.warn(warning);
    if (task.options.tables.includes("labels") && faces > 0 && labels === 0) {
      task.warn("No face lies in an input polygon, so labels is empty. Only polygons label faces, and lines do not.");
    }
    return { summary, report: await buildReport(summary, sketch, state.frame, task) };
  },
};
export default finish;

function warningFor(
  { segments, edges, faces }: PolygonizeSummary,
  { grid, noding }: PolygonizeOptions,
): string | undefined {
  if (segments === 0) return "The input has no lines, or --keep and --drop leave none, so the tables are empty.";
  if (edges === 0)
    return `Every line lies within one cell of --grid ${grid}, so the tables are empty. Use a finer grid.`;
  if (faces > 0) return undefined;
  const remedy =
    noding === "none" ? "If they cross, use --noding split." : "If their ends almost meet, --grid can join them.";
  return `The lines enclose nothing, so there are no faces. ${remedy}`;
}
