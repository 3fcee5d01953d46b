/** Writes `vertices/` and the array's metadata, and sums the run up. */

import script from "../../../../generated/isomap/apsp.report.ts";
import { ranges } from "../../../../lib/arrays.ts";
import { arrayMetadata, ZARR_METADATA } from "../../../../lib/formats/zarr/write.ts";
import { latticeOf, type PathsReportData, type Tally } from "../../../../lib/isomap/paths/tally.ts";
import type { Finish, Output } from "../../../runtime/stage.ts";
import { table, writePart } from "../../../shared/tables.ts";
import { type Census, keys, type Parsed } from "../graph/state.ts";
import { loadIds } from "../graph/vertices.ts";
import type { ApspOptions } from "../options.ts";
import { DISTANCES, TALLY, type Written } from "../output.ts";
import type { ApspSummary } from "../summary.ts";

const VERTICES = table("vertices", { index: "int64", id: "string" });

type IdOf = (vertex: number) => string;

const PART_ROWS = 2 ** 20;
const LONGEST_LABEL = 80;

const conclude: Finish<ApspOptions, Parsed & Census & Written> = {
  async conclude(state, task) {
    const { vertices, edges, directed, components, solver, sourceCount, chunkShape } = state;
    const { options, scratch, out } = task;
    const [idOf, tally] = [await loadIds(task, state), await scratch.load(TALLY)];
    await writeVertices(out, vertices, idOf);
    const metadata = arrayMetadata({
      shape: [sourceCount, vertices],
      chunkShape,
      dtype: options.precision,
      fill: Infinity,
      dimensions: ["source", "target"],
      attributes: { sources: options.sources },
    });
    await out.write(`${DISTANCES}/${ZARR_METADATA}`, metadata, { contentType: "application/json" });
    const { diameter, unreachable } = tally;
    const summary: ApspSummary = {
      vertices,
      edges,
      directed,
      components,
      solver,
      diameter,
      unreachable,
      ...state.blockFigures,
    };
    const isInHops = options.unweighted || state.isUnweighted;
    const sources = await scratch.load(keys.sources);
    const data: PathsReportData = {
      ...latticeData(tally, sources, vertices, idOf),
      diameter,
      isInHops,
      chosenSources: options.sources && Array.from(sources, (vertex) => idOf(vertex).slice(0, LONGEST_LABEL)),
    };
    const unit = isInHops ? (diameter === 1 ? "hop" : "hops") : undefined;
    const leading = [
      { label: "Vertices", value: vertices },
      { label: directed ? "Directed edges" : "Edges", value: edges },
      { label: "Longest shortest path", value: diameter, unit },
      { label: "Pairs with no path", value: unreachable },
    ];
    return { summary, report: { script, data, leading, fields: { diameter: { unit } } } };
  },
};
export default conclude;

async function writeVertices(out: Output, vertices: number, idOf: IdOf): Promise<void> {
  for (const [part, { from, to }] of ranges(vertices, PART_ROWS).entries()) {
    const indices = new Uint32Array(to - from).map((_, i) => from + i);
    await writePart(out, VERTICES, [part], { index: indices, id: Array.from(indices, idOf) });
  }
}

function latticeData(
  tally: Tally,
  sources: Uint32Array,
  vertices: number,
  idOf: IdOf,
): Omit<PathsReportData, "diameter" | "isInHops"> {
  const { rows, columns } = latticeOf(sources.length, vertices);
  const lengths = new Float64Array(rows.length * columns.length);
  for (const [i, cell] of tally.cells.entries()) lengths[cell] = tally.lengths[i];
  const label = (vertex: number): string => idOf(vertex).slice(0, LONGEST_LABEL);
  return {
    shape: [sources.length, vertices],
    lattice: { rows, columns },
    sources: rows.map((row) => label(sources[row])),
    targets: columns.map(label),
    lengths: Buffer.from(lengths.buffer).toString("base64"),
    loops: rows.flatMap((row, i) =>
      columns.includes(sources[row]) ? i * columns.length + columns.indexOf(sources[row]) : [],
    ),
  };
}
