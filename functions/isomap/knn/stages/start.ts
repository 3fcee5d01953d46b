/** Names what `knn` reads first. */
import type { Step } from "../../../runtime/stage.ts";
import type { Reading } from "../../points/state.ts";
import type { KnnOptions } from "../options.ts";

const start: Step<KnnOptions, object, { reading: Reading; hasQuery: boolean }> = {
  run: async (_state, { options }) => ({ reading: { key: "points" }, hasQuery: options.query !== undefined }),
};
export default start;
