import { areaUnitOf } from "../../../lib/polygonize/measure.ts";
import { MISS } from "../../../lib/polygonize/near-misses.ts";
import { dissolvedTable, emptyTables, nearMissTable, overlayTable } from "../../../lib/polygonize/tables.ts";
import { formatCount } from "../../../lib/units.ts";
import type { Finish, Task } from "../../runtime/stage.ts";
import { writePart } from "../../shared/tables.ts";
import { carriedNames, type PolygonizeOptions, tablesOf } from "../options.ts";
import { type Linework, readKeys } from "../read/state.ts";
import { buildReport } from "../report.ts";
import { closingKeys, type Generated, keys, type TalliedStage } from "../state.ts";
import type { PolygonizeSummary } from "../summary.ts";
import { dissolvedPlaces, wantedTables } from "../tables.ts";
import { addTallies } from "../tally.ts";

const finish: Finish<PolygonizeOptions, Linework & Generated> = {
  async conclude(state, task) {
    const { options } = task;
    const stages: TalliedStage[] = Array.from({ length: state.pass }, (_, pass) => `node-${pass}` as const);
    stages.push(`gen-${state.layout}`, "write", "stitch");
    if (state.keepsBatches) stages.push("overlay");
    if (state.dissolves) stages.push("dissolve");
    const { counts, sketch } = addTallies(
      await Promise.all(stages.map((stage) => task.scratch.load(keys.tally(stage)))),
    );
    const offsets = await task.scratch.load(closingKeys.offsets(state.layout));
    const misses = await task.scratch.load(closingKeys.nearMisses(state.layout));
    const [vertices, edges] = [offsets.vertices, offsets.edges].map((sums) => sums[sums.length - 1]);
    const { faces, holes, dangles, cutEdges, area, facesWithoutPoint, facesWithSeveralPoints } = counts;
    const summary: PolygonizeSummary = {
      segments: state.segments,
      vertices,
      edges,
      faces,
      holes,
      dangles,
      cutEdges,
      area,
      areaUnit: areaUnitOf(state.measure),
      snap: state.snap,
      nearMisses: misses.length / MISS.width,
      preset: state.isBlocks ? "blocks" : null,
      ...(state.isMerged && { mergedFaces: state.mergedFaces }),
      ...(state.hasPoints && { facesWithoutPoint, facesWithSeveralPoints }),
      skippedFeatures: state.skippedFeatures,
      partitions: state.rounds[0].partitions,
      rounds: state.rounds,
    };

    const origin = await task.scratch.load(readKeys.origin);
    const { columns } = origin;
    const rows = { ...counts, edges, vertices, half_edges: edges, near_misses: 0 };
    const unwritten = {
      ...emptyTables(),
      near_misses: nearMissTable(misses),
      overlay: overlayTable([], columns),
      dissolved: dissolvedTable(
        [],
        dissolvedPlaces(columns, options).map((place) => columns[place]),
      ),
    };
    const tables = await wantedTables(task);
    for (const name of tablesOf(options)) {
      const table = tables[name];
      if (table && rows[name] === 0) await writePart(task.out, table, [0, 0], unwritten[name]);
    }

    const emptiness = whyEmpty(summary, options);
    if (emptiness) task.warn(emptiness);
    for (const table of ["labels", "overlay"] as const) {
      if (tables[table] && faces > 0 && rows[table] === 0)
        task.warn(
          `No face lies in an input polygon, so ${table} is empty. Only polygons label faces, and lines do not.`,
        );
    }
    remarkOnEnds(state, misses, task);
    if (state.hasPoints) warnOfPoints(summary, task);
    return { summary, report: await buildReport(summary, { sketch, misses, origin }, state, task) };
  },
};
export default finish;

function whyEmpty(
  { segments, edges, faces }: PolygonizeSummary,
  { grid, noding, within }: PolygonizeOptions,
): string | undefined {
  if (segments === 0) return "The input has no lines, or --keep and --drop leave none, so the tables are empty.";
  if (edges === 0 && grid !== undefined)
    return `Every line lies within one cell of --grid ${grid}, so the tables are empty. Use a finer grid.`;
  if (faces > 0) return undefined;
  if (within !== undefined) return "The polygons of --within enclose nothing, so there are no faces.";
  const remedy =
    noding === "none" ? "If they cross, use --noding split." : "If their ends almost meet, --snap can join them.";
  return `The lines enclose nothing, so there are no faces. ${remedy}`;
}

function remarkOnEnds(
  { snap, joinedEnds, measure }: Generated,
  misses: Float64Array,
  task: Task<PolygonizeOptions>,
): void {
  const unit = measure.kind === "geographic" || measure.unit === 1 ? " m" : "";
  if (joinedEnds > 0 && task.options.snap === undefined) {
    const distance = `${Number(snap.toPrecision(3))}${unit}`;
    task.assume(
      `Ends within ${distance} of another line were joined to it: ${formatCount(joinedEnds)}. --snap sets the distance, and --snap 0 joins none.`,
    );
  }
  if (misses.length === 0) return;
  const widest = misses[misses.length - MISS.width + MISS.distance];
  // Two digits, rounded up.
  const enough = Number((1.05 * widest).toPrecision(2)) || snap || 1e-9;
  const { grid, noding, tables } = task.options;
  const condition = grid === undefined ? (noding === "split" ? "" : " with --noding split") : " in place of --grid";
  task.warn(
    `Ends that stop just short of another line, by up to ${Number(widest.toPrecision(2))}${unit}: ${formatCount(misses.length / MISS.width)}. ` +
      `If they were meant to meet it, --snap ${enough}${condition} joins them. ` +
      `${tables.includes("near_misses") ? "The table near_misses" : "Adding near_misses to --tables"} lists them.`,
  );
}

function warnOfPoints(summary: PolygonizeSummary, task: Task<PolygonizeOptions>): void {
  const { facesWithoutPoint: without, facesWithSeveralPoints: several } = summary;
  if (without) task.warn(`Faces with no point of --points, which have nulls in overlay: ${formatCount(without)}.`);
  if (several)
    task.warn(
      `Faces with several points of --points, which have a row for each: ${formatCount(several)}. A border may be missing.`,
    );
  if (carriedNames(task.options).length === 0)
    task.warn("overlay has no attributes of the points. Name them with --carry.");
}
