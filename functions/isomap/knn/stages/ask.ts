/** Sets up `knn`'s search once the points are read, and again once the queries are. */
import { InputError } from "../../../../lib/errors.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { Step } from "../../../runtime/stage.ts";
import type { PointSet, Reading } from "../../points/state.ts";
import type { KnnOptions } from "../options.ts";
import type { PointRange, Search } from "../state.ts";

const ask: Step<KnnOptions, { read: PointSet; search?: Search }, { search: Search; reading: Reading }> = {
  async run({ read, search }, { options, foresee }) {
    const all: PointRange = { set: read, from: 0, to: read.points };
    const reading: Reading = { key: "queries", option: "query", like: (search?.base.set ?? read).key };
    if (search) return { search: { ...search, queries: all }, reading };
    await foresee({ rows: read.points, dimensions: read.dimensions });
    const { neighbors: k, query } = options;
    const most = query === undefined ? read.points - 1 : read.points;
    if (k > most) {
      const points = `${formatCount(read.points)} usable point${read.points === 1 ? "" : "s"}`;
      const advice = most > 0 ? `Give at most ${formatCount(most)}` : "Give more points";
      throw new InputError("--neighbors", `${formatCount(k)} is too many for ${points}. ${advice}.`);
    }
    return { search: { key: "neighbors", k, base: all }, reading };
  },
};
export default ask;
