/** For a model of `--precomputed` distances: the new points are rows of distances to the model's. */

import { bytesOf, concat, ranges } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { transform } from "../../../../lib/isomap/embed/linear.ts";
import { nearestInRows, pickColumns } from "../../../../lib/isomap/embed/rows.ts";
import type { Neighbors } from "../../../../lib/isomap/knn/types.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { joinLists, requireFinite } from "../../embed/matrix/lists.ts";
import { matrixOf, openMatrix, rowsOf } from "../../embed/matrix/read.ts";
import { type Span, spansOf } from "../../embed/matrix.ts";
import { sourcesPerPart } from "../../embed/sizes.ts";
import { type Extension, keys } from "../../embed/state.ts";
import { saveNeighbors } from "../../knn/lists.ts";
import type { NeighborLists } from "../../knn/state.ts";
import type { PointSet } from "../../points/state.ts";
import type { ProjectOptions } from "../options.ts";
import type { Aimed, Opened } from "../state.ts";

type Gives = Pick<Aimed, "input"> & { readonly neighbors: NeighborLists; readonly extension?: Extension };

const projectRows: FanOut<ProjectOptions, Opened & { readonly read?: PointSet }, Span, void, Gives> = {
  async plan({ base, read }, task) {
    const { name, rows, columns } = await (read ? matrixOf(task, read) : openMatrix(task));
    if (columns !== base.dimensions) {
      throw new InputError(
        name,
        `has ${formatCount(columns)} columns, but the model was fitted to the distances among ${formatCount(base.dimensions)} points. Give each new point's distance to all of them.`,
      );
    }
    return spansOf(ranges(rows, sourcesPerPart(task.options, rows, columns)));
  },

  async each({ part, from, to }, { route, k, eigenvalues, read }, task) {
    const { scratch } = task;
    const matrix = await (read ? matrixOf(task, read) : openMatrix(task));
    const kept = route === "graph" ? (await scratch.load(keys.layout)).kept : undefined;
    const { weights } = await scratch.load(keys.frame);
    const lists: Neighbors[] = [];
    const sums: Float64Array[] = [];
    for await (const rows of rowsOf(matrix, from, to)) {
      lists.push(nearestInRows(kept ? pickColumns(rows, kept) : rows, k));
      if (kept) continue;
      requireFinite(matrix.name, rows.first, rows.values, matrix.columns);
      sums.push(
        transform({ ...rows, values: rows.values.map((length) => length * length) }, weights, eigenvalues.length),
      );
    }
    await saveNeighbors(scratch, keys.hops, part, joinLists(matrix.name, from, lists));
    if (!kept) await scratch.write(keys.share(part, 0), bytesOf(concat(Float64Array, sums)));
  },

  async gather(_results, { route, k, read }, task) {
    const { rows, columns } = await (read ? matrixOf(task, read) : openMatrix(task));
    const blockSize = sourcesPerPart(task.options, rows, columns);
    return {
      input: read ?? { key: keys.input, rows, points: rows, dimensions: columns, isInFile: true },
      neighbors: { key: keys.hops, k, count: rows, blockSize },
      ...(route === "matrix" && { extension: { blockSize, shares: 1 } }),
    };
  },
};
export default projectRows;
