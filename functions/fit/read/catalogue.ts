/** What `inspect` leaves in scratch, since it grows with the files. */

import type { Tiling } from "../../../lib/fit/read/tiles.ts";
import { slot } from "../../runtime/slots.ts";
import type { Lead } from "./members.ts";

export interface Catalogue {
  readonly lead: Lead;
  /** Member m holds runs `firstRuns[m]` up to `firstRuns[m + 1]`. */
  readonly firstRuns: Float64Array;
  /** Whether the first member keeps a point's runs together. */
  readonly byPoint: boolean;
  /** Of the largest chunk, decoded. */
  readonly chunkBytes: number;
  readonly sampleBytes: 4 | 8;
}

export const CATALOGUE = slot<Catalogue>("input/catalogue");
/** A `Tiling`, if the input is gathered. */
export const TILING = slot<Tiling>("input/tiling");

export type Tile = readonly [box: number, block: number];

/** The folder of the samples' tiles: those of `gather`, or of a pass of `reduce`. */
export const tileFolder = (reducePasses: number): string => `input/tiles-${reducePasses}`;
export const tileKey = (folder: string, [box, block]: Tile): string => `${folder}/${box}/${block}`;

export const blocksOf = ({ runEdges }: Tiling): { start: number; end: number }[] =>
  runEdges.slice(1).map((end, block) => ({ start: runEdges[block], end }));
