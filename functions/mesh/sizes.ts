/** The sizes of tasks and of their memory, shared by the stages and the planner. */
import { BASE_MEMORY_BYTES } from "../runtime/settings.ts";
import { type MeshOptions, wantedBy } from "./options.ts";
import { FEATURES, type Relation } from "./results.ts";

export const LOWER_PARTITION_SIZE = "Lower --partition-size.";
/** The children of a node of the persistence tree, and of the tree of features. */
export const FAN_IN = 8;
/** What reducing takes of memory for each byte of a stored complex, and jumping for each byte of chains. */
export const WORK_PER_STORED_BYTE = 5;
/** Likewise for each byte of the graphs that a node of the tree of features joins. */
export const WORK_PER_GRAPH_BYTE = 5;
/** The buffers of a sweep, for each tet of its largest star. */
export const BYTES_PER_STAR_TET = 1000;
/** Partitions at once in the cloud. Each reads many pieces, and more would pass the rate that S3 allows a prefix. */
export const PARTITIONS_AT_ONCE = 200;
/** Likewise for the reducers of the global strategies, whose tasks are shorter. */
export const REDUCERS_AT_ONCE = 100;
/** The relations that the global strategies join by vertex for the features. */
export const JOINED_RELATIONS: readonly Relation[] = ["VE", "VF", "VT"];

const MOST_PARTITIONS = 2 ** 16;
const LARGEST_PARTITION = 4e6;
/** The tets of a block on the stencil: unless the user says otherwise, and so that its steps are numbered in 31 bits. */
const USUAL_BLOCK = 2 ** 24;
const LARGEST_BLOCK = 2 ** 25;
/** A tet makes up to twelve records of a relation, which a mapper holds three times. */
const LARGEST_SLICE = 2 ** 18;
const SLICE_BYTES_PER_TET = 2000;

export function hasFeatures(options: MeshOptions): boolean {
  const wanted = wantedBy(options);
  return FEATURES.some((feature) => wanted[feature]);
}

export function traces(options: MeshOptions): boolean {
  const { morse, persistence, basins, features } = wantedBy(options);
  return morse || persistence || basins || features;
}

/** Whether the paths of other results are traced beside those of the superlevel sets. */
export function tracesTwice(options: MeshOptions): boolean {
  const { morse, basins, features } = wantedBy(options);
  return options.superlevel && (morse || basins || features);
}

export function writesCells(options: MeshOptions): boolean {
  return wantedBy(options).relations.includes("TV");
}

/** Whether a plain volume is worked as a grid. The other ways of working start from a table of tets. */
export function takesGrids({ strategy, partitionBy }: MeshOptions): boolean {
  return strategy === "local" && partitionBy === "space";
}

/** Whether a block of a grid can do without listing its tets. */
export function fitsStencil(options: MeshOptions): boolean {
  const { gradient, relations } = wantedBy(options);
  return !gradient && relations.length === 0 && !options.paraview;
}

/** The memory that a partition needs, halo included. */
export function partitionBytes(tets: number, vertices: number, options: MeshOptions, isGrid = false): number {
  const { morse, persistence, gradient, features } = wantedBy(options);
  const joins = options.strategy !== "local" && hasFeatures(options);
  const perTet = 110 + (gradient ? 20 : 0) + (morse || persistence ? 70 : 0) + (writesCells(options) ? 16 : 0);
  const mirrored = options.superlevel ? (joins ? 200 : 50) + (morse ? 70 : 0) : 0;
  const perVertex = 130 + (features ? 150 : 0) + (options.superlevel ? 50 : 0);
  if (isGrid && fitsStencil(options)) return (perVertex + (persistence ? 400 : 0)) * vertices;
  return tets * (perTet + mirrored + (joins ? 520 : 0) + (options.paraview ? 30 : 0)) + perVertex * vertices;
}

/**
 * Leaves room for the halo and for uneven partitions. With ids in no spatial order, a range of them touches four
 * times its share of the tets and most vertices of those.
 */
function partitionSizeOf(options: MeshOptions, memoryBytes: number): number {
  const perTet = options.partitionBy === "id" ? partitionBytes(4, 3, options) : partitionBytes(1.2, 0.25, options);
  const fits = Math.floor((memoryBytes - BASE_MEMORY_BYTES) / (1.5 * perTet));
  return options.partitionSize ?? Math.max(1, Math.min(LARGEST_PARTITION, fits));
}

/** Blocks are even, and their halo is small. */
function blockSizeOf(options: MeshOptions, memoryBytes: number): number {
  const fits = Math.floor((memoryBytes - BASE_MEMORY_BYTES) / (1.4 * partitionBytes(0, 1 / 6, options, true)));
  return Math.max(1, Math.min(LARGEST_BLOCK, options.partitionSize ?? Math.min(USUAL_BLOCK, fits)));
}

/** Vertices count too, for the mesh that uses few of its points. */
export function partitionsOf(
  tets: number,
  vertices: number,
  options: MeshOptions,
  memoryBytes: number,
  isGrid = false,
): number {
  const size = (isGrid && fitsStencil(options) ? blockSizeOf : partitionSizeOf)(options, memoryBytes);
  const wanted = Math.ceil(Math.max(tets, vertices / 2) / size);
  return Math.max(1, Math.min(wanted, vertices, MOST_PARTITIONS));
}

/** The tets that one mapper of the global strategies reads, and whose records one reducer gets. */
export function sliceSizeOf(options: MeshOptions, memoryBytes: number): number {
  const fits = Math.floor((memoryBytes - BASE_MEMORY_BYTES) / SLICE_BYTES_PER_TET);
  return Math.max(1, Math.min(LARGEST_SLICE, fits, partitionSizeOf(options, memoryBytes)));
}
