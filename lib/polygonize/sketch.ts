/** What the report shows of a result. Each task sketches its share, and the sketches are merged as a tree. */
import type { Faces } from "./faces.ts";
import type { Leaf } from "./generate.ts";
import type { Graph } from "./graph.ts";
import type { Box } from "./lines.ts";
import type { Root } from "./z-order.ts";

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
  /** The region's own edges are `graph.edges`, and `kinds` indexes `KINDS`. */
  readonly edges?: { readonly graph: Graph; readonly kinds: Uint8Array };
  /** x and y of the crossings that noding found. */
  readonly crossings?: Float64Array;
  readonly leaves?: readonly Leaf[];
}

export interface Sketch {
  readonly crossings: number;
}

export function sketchScene(scene: Scene, _frame: Frame): Sketch {
  return { crossings: (scene.crossings?.length ?? 0) / 2 };
}

/** Associative. There may be none. */
export function mergeSketches(sketches: readonly Sketch[]): Sketch {
  return { crossings: sketches.reduce((sum, sketch) => sum + sketch.crossings, 0) };
}
