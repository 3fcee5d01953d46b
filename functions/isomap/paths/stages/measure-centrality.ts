/** Each task sums the shortest paths from a run of sources. The sums are added in order, into `vertices/` and `edges/`. */
import { concat, invertOrder, pickRows, ranges } from "../../../../lib/arrays.ts";
import { edgesOf } from "../../../../lib/isomap/graph/build.ts";
import { arcsInOrder, Betweenness, reachOf } from "../../../../lib/isomap/paths/centrality.ts";
import {
  binned,
  type CentralityReport,
  type CentralVertex,
  greatest,
  LONGEST_LABEL,
  MEASURES,
  type Measure,
} from "../../../../lib/isomap/paths/report.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { keys, type Parsed } from "../graph/state.ts";
import { loadGraph } from "../graph/stored.ts";
import { loadIds } from "../graph/vertices.ts";
import type { ApspOptions } from "../options.ts";
import { FINDINGS } from "../output.ts";
import { solveRows } from "../search.ts";
import { type IdOf, idColumns, writeTable, writeVertices } from "../tables.ts";
import { secondsPerCentralSource, sourcesPerTask } from "../wishes.ts";

interface Sums {
  /** The `REACH` of each source in turn. */
  readonly reaches: Float64Array;
  readonly ofVertices: Float64Array;
  readonly ofArcs: Float64Array;
}

const REACH = ["reached", "eccentricity", "closeness", "harmonic"] as const;

const measureCentrality: FanOut<ApspOptions, Parsed, { from: number; to: number }, Sums, object> = {
  writesOutput: true,

  plan: async (state, { options }) =>
    ranges(state.vertices, sourcesPerTask(state.vertices, secondsPerCentralSource(state), options)),

  async each({ from, to }, _state, { scratch }) {
    // In the solver's own order, sources that follow each other lie close together.
    const sources = invertOrder((await scratch.load(keys.search)).places).subarray(from, to);
    const betweenness = new Betweenness(await loadGraph(scratch, { key: keys.whole }));
    const reaches: number[] = [];
    for await (const [source, lengths] of solveRows(scratch, sources)) {
      const reach = reachOf(lengths);
      reaches.push(...REACH.map((name) => reach[name]));
      betweenness.add(source, lengths, reach.eccentricity);
    }
    return { reaches: Float64Array.from(reaches), ofVertices: betweenness.ofVertices, ofArcs: betweenness.ofArcs };
  },

  combine,

  async gather(results, state, task) {
    const { vertices, directed } = state;
    const { reaches, ofVertices, ofArcs } = combine(results);
    const { places } = await task.scratch.load(keys.search);
    const [reached, eccentricity, closeness, harmonic] = REACH.map((_, column) =>
      Float64Array.from(places, (place) => reaches[place * REACH.length + column]),
    );
    const measures = {
      eccentricity,
      closeness,
      harmonic,
      betweenness: ofVertices.map((sum) => (directed ? sum : sum / 2)),
    };
    const idOf = await loadIds(task, state);
    await writeVertices(task.out, vertices, idOf, { reached: Uint32Array.from(reached), ...measures });
    const label: IdOf = (vertex) => idOf(vertex).slice(0, LONGEST_LABEL);
    await task.scratch.save(FINDINGS.centrality, {
      report: { measures: describe(measures, label), edges: await writeEdges(task, state, ofArcs, idOf) },
      diameter: eccentricity.reduce((most, length) => Math.max(most, length), 0),
      unreachable: reached.reduce((sum, count) => sum + (vertices - 1 - count), 0),
    });
    return {};
  },
};
export default measureCentrality;

function combine(results: readonly Sums[]): Sums {
  const total = (name: "ofVertices" | "ofArcs"): Float64Array => {
    const sums = new Float64Array(results[0][name].length);
    for (const { [name]: own } of results) for (let i = 0; i < sums.length; i++) sums[i] += own[i];
    return sums;
  };
  return {
    reaches: concat(
      Float64Array,
      results.map(({ reaches }) => reaches),
    ),
    ofVertices: total("ofVertices"),
    ofArcs: total("ofArcs"),
  };
}

/** Returns the busiest. Each pair crosses an undirected edge once each way, so one of its arcs has its whole sum. */
async function writeEdges(
  { scratch, out }: Task<unknown>,
  { vertices, directed }: Parsed,
  ofArcs: Float64Array,
  idOf: IdOf,
): Promise<CentralityReport["edges"]> {
  const graph = await loadGraph(scratch, { key: keys.whole });
  const arcs = arcsInOrder(graph, directed);
  const sources = pickRows(edgesOf(graph).sources, 1, arcs);
  const targets = pickRows(graph.targets, 1, arcs);
  const weights = pickRows(graph.weights, 1, arcs);
  const sums = pickRows(ofArcs, 1, arcs);
  const ids = idColumns(idOf, vertices);
  await writeTable(out, "edges", arcs.length, (from, to) => [
    ids("source", sources.subarray(from, to)),
    ids("target", targets.subarray(from, to)),
    { name: "weight", type: "float64", values: weights.subarray(from, to) },
    { name: "betweenness", type: "float64", values: sums.subarray(from, to) },
  ]);
  return greatest(sums).map((edge) => ({
    source: idOf(sources[edge]).slice(0, LONGEST_LABEL),
    target: idOf(targets[edge]).slice(0, LONGEST_LABEL),
    weight: weights[edge],
    betweenness: sums[edge],
  }));
}

function describe(measures: Readonly<Record<Measure, Float64Array>>, label: IdOf): CentralityReport["measures"] {
  const byMeasure = <T>(make: (values: Float64Array) => T): Record<Measure, T> =>
    Object.fromEntries(MEASURES.map((name) => [name, make(measures[name])])) as Record<Measure, T>;
  const rowOf = (vertex: number): CentralVertex => ({
    id: label(vertex),
    ...byMeasure((values) => (Number.isFinite(values[vertex]) ? values[vertex] : null)),
  });
  return byMeasure((values) => ({ histogram: binned(values), top: greatest(values).map(rowOf) }));
}
