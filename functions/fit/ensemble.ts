/** What the reading side (`read/`) gives to the fitting side. */
import type { PointRange, Samples } from "../../lib/fit/samples.ts";
import type { ZarrArray } from "../../lib/formats/zarr/write.ts";

/** The input after pooling and `--select`. It is part of the state, so it does not grow with the files. */
export interface Ensemble {
  /** The grid's dimensions: at least one. */
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  /** The product of `shape`. */
  readonly points: number;
  readonly runs: number;
  /** The bytes that one sample takes in `Samples`, at most. */
  readonly sampleBytes: 4 | 8;
  readonly variable?: string;
  readonly units?: string;
  /** Set if the samples are blocks of time. `runs` then counts padding too, and `samples` does not. */
  readonly blocks?: { readonly samples: number; readonly sentence: string };
  /** Set if the input is a long table, so that the result is a table too. */
  readonly isLong?: boolean;
  /** Set if partitions read chunks, which end after every `length` points, counted from `-shift`. */
  readonly chunkPeriod?: { readonly length: number; readonly shift: number };
}

/** Set by `inspect`. */
export interface Inspected {
  readonly ensemble: Ensemble;
  /** Whether `gather` must transpose the input before any samples are read. */
  readonly gathers: boolean;
  /** Whether `reduce` has a pass to make over the time axis, and how many it has made. */
  readonly reduces: boolean;
  readonly reducePasses: number;
}

/** One task's access to the samples, from the input or from what `gather` wrote. What it returns is only read. */
export interface SampleReader {
  /** Any range, though those of `cutPoints` cost least. */
  read(range: PointRange): Promise<Samples>;
  /** Ascending, distinct points. Only what holds them is read, and memory follows their count, not their span. */
  pick(points: Float64Array): Promise<Samples>;
  /** Gives up the samples last returned, so that the next task on this thread can use their memory. */
  release(): void;
}

/** The input's coordinates, once they are written into `fit.zarr`. */
export interface Coordinates {
  /** By name, for the group's consolidated metadata. */
  readonly arrays: ReadonlyMap<string, ZarrArray>;
  /** What every array on the grid carries to point at them: `coordinates`, `grid_mapping`. */
  readonly attributes: Readonly<Record<string, unknown>>;
}
