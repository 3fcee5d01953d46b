/** What the stages hand to each other: the small state, and the objects in scratch. */

import type { Remnant } from "../../lib/terrain/remnant.ts";
import type { Box } from "../../lib/terrain/surface/types.ts";
import type { Tally } from "../../lib/terrain/tally.ts";
import type { Tile } from "../../lib/terrain/tile.ts";
import type { ZoomedRaster } from "../../lib/terrain/tree.ts";
import type { Slot } from "../runtime/slots.ts";
import { slot } from "../runtime/slots.ts";
import type { InputFile } from "../runtime/stage.ts";

/** Set by `scan`. */
export interface Survey {
  readonly files: number;
  readonly pixels: number;
  readonly bounds: Box;
  readonly bottomZoom: number;
  readonly partitions: number;
  readonly partitionSize: number;
  /** The deepest level that has tiles above the blocks, or -1. */
  readonly parentZoom: number;
}

/** Set by `bottom` and by each turn of `level`. */
export interface Progress {
  /** Every tile of this level and below is written. */
  readonly doneZoom: number;
  readonly moreLevels: boolean;
}

/** All that one task of `bottom` needs to know, so that none reads the list of every file. */
export interface Partition {
  readonly blocks: readonly Tile[];
  readonly sources: readonly { readonly raster: ZoomedRaster; readonly file: InputFile }[];
  readonly geoid: InputFile | undefined;
}

export const keys = {
  partitions: "partitions",
  /** A `Partition`. */
  partition: (index: number): Slot<Partition> => slot(`partitions/${index}`),
  /** The `Tile[]` of one level that lie above the blocks. */
  parents: (zoom: number): Slot<readonly Tile[]> => slot(`parents/${zoom}`),
  remnants: (zoom: number): string => `remnants/${zoom}`,
  /** The `Remnant` of a block's top tile, or of a tile above the blocks. */
  remnant: ([z, x, y]: Tile): Slot<Remnant> => slot(`remnants/${z}/${x}-${y}`),
  /** The `Tally` of all that is written when `doneZoom` has this value. */
  tally: (doneZoom: number): Slot<Tally> => slot(`tally/${doneZoom}`),
};
