/** Sums `knn` up. */
import script from "../../../../generated/isomap/knn.report.ts";
import { chartsOf, type KnnReport } from "../../../../lib/isomap/knn/profile.ts";
import type { Finish } from "../../../runtime/stage.ts";
import { loadAbout, loadRows } from "../../points/sets.ts";
import { summarizePoints } from "../../points/table.ts";
import type { KnnSummary } from "../command.ts";
import type { KnnOptions } from "../options.ts";
import { keys, type Search } from "../state.ts";

const LONGEST_ID = 200;

const finish: Finish<KnnOptions, { search: Search }> = {
  async conclude({ search }, { scratch }) {
    const { base, queries, k } = search;
    const asked = (queries ?? base).set;
    const profile = await scratch.load(keys.profile(search.key));
    const hasIds = (await loadAbout(scratch, asked)).columns.id !== undefined;
    const isolated: KnnReport["isolated"][number][] = [];
    for (const query of profile.isolated) {
      const id = hasIds ? (await loadRows(scratch, asked, query.row, query.row + 1)).ids?.[0] : undefined;
      isolated.push({ ...query, id: id?.slice(0, LONGEST_ID) });
    }
    const summary: KnnSummary = {
      ...summarizePoints(base.set, (await loadAbout(scratch, base.set)).columns),
      ...(queries && { queries: asked.rows, droppedQueries: asked.rows - asked.points }),
    };
    const data: KnnReport = {
      ...chartsOf(profile, k),
      k,
      queries: asked.points,
      sampled: profile.sample.length,
      hasQuery: queries !== undefined,
      copies: profile.copies,
      isolated,
    };
    const leading = [
      { label: "Points", value: base.set.points },
      { label: "Queries", value: queries && asked.points },
      { label: "Dimensions", value: summary.dimensions },
      { label: "Neighbours of each", value: k },
    ];
    return { summary, report: { script, data, leading } };
  },
};
export default finish;
