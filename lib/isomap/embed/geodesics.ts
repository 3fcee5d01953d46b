/** G among the vertices of a sparse graph, straight from the path solver. */
import { ranges } from "../../arrays.ts";
import { Random } from "../../random.ts";
import { LANES, type PanelSolver } from "../paths/types.ts";
import type { Strip } from "./strips.ts";
import { toColumns } from "./vectors.ts";

/** The strips of the sources from `first` up to `end`. Each is a view of the solver's memory, valid until the next. */
export function* geodesicStrips(
  solver: PanelSolver,
  vertexCount: number,
  first: number,
  end: number,
): Generator<Strip> {
  for (const { from, to } of ranges(end - first, LANES)) {
    const source = first + from;
    const panel = solver.from(
      Array.from({ length: to - from }, (_, lane) => source + lane),
      source,
    );
    yield { source, lanes: to - from, vertex: source, values: panel.subarray(source * LANES, vertexCount * LANES) };
  }
}

/** A few columns of G∘², as a start for the eigensolver. They are what a pass would make of unit vectors. */
export function sampleColumns(solver: PanelSolver, vertexCount: number, count: number): Float64Array[] {
  const sources = new Random(0).sample(vertexCount, count);
  return ranges(sources.length, LANES).flatMap(({ from, to }) => {
    const panel = solver.from(sources.subarray(from, to)).subarray(0, vertexCount * LANES);
    return toColumns(panel, LANES, to - from).map((column) => column.map((length) => length * length));
  });
}
