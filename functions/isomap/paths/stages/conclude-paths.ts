/** Writes `vertices/` and the metadata of the distances, and sums the run up. */

import script from "../../../../generated/isomap/apsp.report.ts";
import { ranges } from "../../../../lib/arrays.ts";
import {
  arrayMetadata,
  chunkKey,
  encodeStringChunk,
  groupMetadata,
  ZARR_METADATA,
  type ZarrArray,
} from "../../../../lib/formats/zarr/write.ts";
import { type ApspReportData, LONGEST_LABEL } from "../../../../lib/isomap/paths/report.ts";
import { latticeOf, type PathsReportData, type Tally } from "../../../../lib/isomap/paths/tally.ts";
import type { Finish, Task } from "../../../runtime/stage.ts";
import { type Census, keys, type Parsed } from "../graph/state.ts";
import { loadIds } from "../graph/vertices.ts";
import type { ApspOptions } from "../options.ts";
import { DISTANCES, FINDINGS, TALLY, type Written } from "../output.ts";
import type { ApspSummary } from "../summary.ts";
import { type IdOf, writeVertices } from "../tables.ts";

const CHUNK_IDS = 2 ** 16;
const JSON_FILE = { contentType: "application/json" };
/** The report finds the ids of further chosen sources under `sheaf view`. */
const MOST_LISTED_SOURCES = 5000;

const conclude: Finish<ApspOptions, Parsed & Census & Partial<Written>> = {
  async conclude(state, task) {
    const { vertices, edges, directed, components, solver, chunkShape } = state;
    const { options, scratch, out } = task;
    const idOf = await loadIds(task, state);
    const { pairs, routes } = state.wantsPairs ? await scratch.load(FINDINGS.pairs) : {};
    const nearest = state.wantsNearest ? await scratch.load(FINDINGS.nearest) : undefined;
    const central = state.wantsCentrality ? await scratch.load(FINDINGS.centrality) : undefined;
    if (!central) await writeVertices(out, vertices, idOf);
    const sources = await scratch.load(keys.sources);
    if (chunkShape) await writeGroup(task, chunkShape, sources, vertices, idOf);
    const tally = chunkShape && (await scratch.load(TALLY));
    const { diameter, unreachable } = tally ?? central ?? {};
    const summary: ApspSummary = {
      vertices,
      edges,
      directed,
      components,
      solver,
      diameter,
      unreachable,
      pairs: pairs?.rows,
      routes: routes?.count,
      unreached: nearest?.unreached,
      ...state.blockFigures,
    };
    const isInHops = options.unweighted || state.isUnweighted;
    const areChosen = options.sources !== undefined || options.sourcesFrom !== undefined;
    const label: IdOf = (vertex) => idOf(vertex).slice(0, LONGEST_LABEL);
    const distances = tally && {
      ...latticeData(tally, sources, vertices, label),
      isInHops,
      chosenSources: areChosen ? Array.from(sources.subarray(0, MOST_LISTED_SOURCES), label) : undefined,
    };
    const data: ApspReportData = { isInHops, distances, pairs, routes, nearest, centrality: central?.report };
    const unit = isInHops ? (diameter === 1 ? "hop" : "hops") : undefined;
    const unreached = "Vertices that no source reaches";
    const leading = [
      { label: "Vertices", value: vertices },
      { label: directed ? "Directed edges" : "Edges", value: edges },
      { label: "Longest shortest path", value: diameter, unit },
      { label: "Pairs with no path", value: unreachable },
      pairs ? { label: "Pairs", value: pairs.rows } : { label: "Routes", value: routes?.count },
      { label: unreached, value: nearest?.unreached },
    ];
    return {
      summary,
      report: { script, data, leading, fields: { diameter: { unit }, unreached: { label: unreached } } },
    };
  },
};
export default conclude;

/** The output's folder is a Zarr group, so that xarray opens the distances with the ids as their coordinates. */
async function writeGroup(
  { out, options }: Task<ApspOptions>,
  chunkShape: readonly number[],
  sources: Uint32Array,
  vertices: number,
  idOf: IdOf,
): Promise<void> {
  const arrays = new Map<string, ZarrArray>();
  const addIds = async (name: string, count: number, idAt: IdOf): Promise<void> => {
    const size = Math.min(count, CHUNK_IDS);
    for (const [chunk, { from, to }] of ranges(count, size).entries()) {
      const ids = Array.from({ length: size }, (_, i) => (from + i < to ? idAt(from + i) : ""));
      await out.write(`${name}/${chunkKey([chunk])}`, encodeStringChunk(ids));
    }
    arrays.set(name, { shape: [count], chunkShape: [size], dtype: "string", fill: "", dimensions: [name] });
  };
  await addIds("source", sources.length, (row) => idOf(sources[row]));
  await addIds("target", vertices, idOf);
  arrays.set(DISTANCES, {
    shape: [sources.length, vertices],
    chunkShape,
    dtype: options.precision,
    fill: Infinity,
    dimensions: ["source", "target"],
    attributes: { sources: options.sources },
  });
  for (const [name, array] of arrays) await out.write(`${name}/${ZARR_METADATA}`, arrayMetadata(array), JSON_FILE);
  await out.write(ZARR_METADATA, groupMetadata(arrays), JSON_FILE);
}

function latticeData(
  tally: Tally,
  sources: Uint32Array,
  vertices: number,
  label: IdOf,
): Omit<PathsReportData, "isInHops"> {
  const { rows, columns } = latticeOf(sources.length, vertices);
  const lengths = new Float64Array(rows.length * columns.length);
  for (const [i, cell] of tally.cells.entries()) lengths[cell] = tally.lengths[i];
  return {
    shape: [sources.length, vertices],
    diameter: tally.diameter,
    lattice: { rows, columns },
    sources: rows.map((row) => label(sources[row])),
    targets: columns.map(label),
    lengths: Buffer.from(lengths.buffer).toString("base64"),
    loops: rows.flatMap((row, i) =>
      columns.includes(sources[row]) ? i * columns.length + columns.indexOf(sources[row]) : [],
    ),
  };
}
