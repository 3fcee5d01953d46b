/** What the report shows of a result. Each task sketches its share, and the sketches are merged as a tree. */

import { concat, pickRows } from "../arrays.ts";
import { type Classified, CUT, countKind, DANGLE } from "./dcel.ts";
import type { Faces } from "./faces.ts";
import type { Leaf, Region } from "./generate.ts";
import { copyEnds } from "./graph.ts";
import type { Box } from "./lines.ts";
import { SHOWS } from "./preview/data.ts";
import { PixelWriter, paintRuns, runsOf } from "./preview/pixels.ts";
import { type Detail, mergeDetails, ShapeWriter } from "./preview/shapes.ts";
import { cellStart, DEEPEST_LEVEL, type Root } from "./z-order.ts";

/** What all tasks of a run know. */
export interface Frame {
  readonly bounds: Box;
  readonly root: Root;
  readonly segments: number;
  /** A point of the input where it is dense. */
  readonly focus: readonly [x: number, y: number];
}

/** What one task has to show. Each thing is in one scene only. */
export interface Scene {
  readonly faces?: Faces;
  /** Only the region's own are shown. */
  readonly edges?: Classified & Pick<Region, "sources">;
  /** x and y of the crossings that noding found. */
  readonly crossings?: Float64Array;
  readonly leaves?: readonly Leaf[];
}

export interface Sketch {
  readonly crossings: number;
  readonly detail: Detail;
  /** Runs of pixels, as `paintRuns` takes them, and the number of pixels that they lie in. */
  readonly runs: Uint32Array;
  readonly pixels: number;
  /** Faces by ⌊`BINS_OF_DECADE` × log₁₀ area⌋. */
  readonly areas: ReadonlyMap<number, number>;
  readonly leaves: readonly Cell[];
  /** Deeper leaves have been replaced by their ancestors at this level. */
  readonly deepest: number;
}

type Cell = Pick<Leaf, "start" | "level">;

export const BINS_OF_DECADE = 16;
const MOST_LEAVES = 4000;

export function sketchScene(
  { faces, edges, crossings = new Float64Array(0), leaves = [] }: Scene,
  frame: Frame,
): Sketch {
  const shapes = new ShapeWriter(frame);
  const picture = faces || edges || crossings.length > 0 ? new PixelWriter(frame.bounds) : undefined;
  if (faces) {
    shapes.addFaces(faces);
    picture?.addFaces(faces);
  }
  const [dangles, cuts] = [DANGLE, CUT].map((kind) => edges && edgesOfKind(edges, kind));
  for (const writer of picture ? [shapes, picture] : []) {
    if (dangles) writer.addMarks(SHOWS.dangle, dangles.ends, 2, dangles.sources);
    if (cuts) writer.addMarks(SHOWS.cut, cuts.ends, 2, cuts.sources);
    writer.addMarks(SHOWS.crossing, crossings, 1);
  }
  const tree = cutTree(leaves, DEEPEST_LEVEL);
  return {
    crossings: crossings.length / 2,
    detail: shapes.finish(),
    runs: picture?.runs() ?? new Uint32Array(0),
    pixels: picture?.pixels.length ?? 0,
    areas: countAreas(faces?.areas ?? []),
    ...tree,
  };
}

/** Associative. There may be none. */
export function mergeSketches(sketches: readonly Sketch[]): Sketch {
  if (sketches.length === 1) return sketches[0];
  const pixels = Math.max(0, ...sketches.map((sketch) => sketch.pixels));
  const runs = concat(
    Uint32Array,
    sketches.map((sketch) => sketch.runs),
  );
  const areas = new Map<number, number>();
  for (const sketch of sketches) for (const [bin, count] of sketch.areas) areas.set(bin, (areas.get(bin) ?? 0) + count);
  return {
    crossings: sketches.reduce((sum, sketch) => sum + sketch.crossings, 0),
    detail: mergeDetails(sketches.map((sketch) => sketch.detail)),
    // Marks of different tasks can fall on one pixel. Painting them makes one run of them.
    runs: runs.length > 2 * pixels ? runsOf(paintRuns(runs, pixels)) : runs,
    pixels,
    areas,
    ...cutTree(
      sketches.flatMap((sketch) => sketch.leaves),
      Math.min(DEEPEST_LEVEL, ...sketches.map((sketch) => sketch.deepest)),
    ),
  };
}

function countAreas(areas: ArrayLike<number>): Map<number, number> {
  const counts = new Map<number, number>();
  for (let face = 0; face < areas.length; face++) {
    const bin = Math.floor(BINS_OF_DECADE * Math.log10(areas[face]));
    if (Number.isFinite(bin)) counts.set(bin, (counts.get(bin) ?? 0) + 1);
  }
  return counts;
}

/** Four coordinates for each of the region's own edges of one kind and, if the run keeps them, their sources. */
function edgesOfKind(edges: NonNullable<Scene["edges"]>, kind: number): { ends: Float64Array; sources?: Float64Array } {
  const { graph, kinds, sources } = edges;
  const chosen = new Uint32Array(countKind(edges, kind));
  const ends = new Float64Array(4 * chosen.length);
  for (let i = 0, edge = graph.edges.from - 1; i < chosen.length; i++) {
    do edge++;
    while (kinds[edge] !== kind);
    chosen[i] = edge;
    copyEnds(graph, 2 * edge, ends, 4 * i);
  }
  return { ends, sources: sources.smallest.length > 0 ? pickRows(sources.smallest, 2, chosen) : undefined };
}

function cutTree(leaves: readonly Cell[], deepest: number): Pick<Sketch, "leaves" | "deepest"> {
  const cells = new Map<number, Cell>();
  for (const leaf of leaves) {
    const level = Math.min(leaf.level, deepest);
    cells.set(cellStart(leaf.start, level), { start: cellStart(leaf.start, level), level });
  }
  return cells.size <= MOST_LEAVES
    ? { leaves: [...cells.values()], deepest }
    : cutTree([...cells.values()], deepest - 1);
}
