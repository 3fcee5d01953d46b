/** What the stages hand to each other: the small state, the objects in scratch, and the notes for an update. */

import type { TileIndex } from "../../lib/terrain/archive.ts";
import type { Overlap } from "../../lib/terrain/overlaps.ts";
import type { Built, Note } from "../../lib/terrain/pyramid.ts";
import type { SignatureBasis, Signatures } from "../../lib/terrain/signature.ts";
import type { Box, GeoidName, Raster } from "../../lib/terrain/surface/types.ts";
import type { Tile } from "../../lib/terrain/tile.ts";
import type { ZoomedRaster } from "../../lib/terrain/tree.ts";
import { type Slot, slot } from "../runtime/slots.ts";
import type { InputFile } from "../runtime/stage.ts";

/** Set by `scan`. */
export interface Survey extends SignatureBasis {
  readonly files: number;
  readonly pixels: number;
  readonly bounds: Box;
  readonly bottomZoom: number;
  readonly partitions: number;
  readonly partitionSize: number;
  /** The deepest level that has tiles above the blocks, or -1. */
  readonly parentZoom: number;
  readonly overlaps: number;
  readonly hasOverlaps: boolean;
  readonly isArchive: boolean;
}

/** Set by `bottom` and by each turn of `level`. */
export interface Progress {
  /** Every tile of this level and below is written. */
  readonly doneZoom: number;
  readonly moreLevels: boolean;
}

/** `entry` finds the values of a text file in scratch. */
export interface Located {
  readonly file: InputFile;
  readonly entry: number;
}

export type SourceRaster = ZoomedRaster & Located;

export interface Geoids {
  /** The one that is added to every height. */
  readonly base?: GeoidName;
  readonly files: Readonly<Record<GeoidName, InputFile>>;
}

/** All that one task of `bottom` needs to know, so that none reads the list of every file. */
export interface Partition {
  readonly blocks: readonly { readonly tile: Tile; readonly isNoted: boolean }[];
  readonly rasters: readonly SourceRaster[];
  readonly geoids: Geoids;
}

export interface Parent {
  readonly tile: Tile;
  /** Set if it is noted. */
  readonly signatures?: Signatures;
}

/** Tiles of an archive that lie end to end in one object of scratch. No other piece has an id between its own. */
export interface Piece {
  readonly firstId: number;
  readonly bytes: number;
}

/** What tasks have built: the branches that begin at the top level, and an archive's pieces. */
export interface Harvest {
  readonly top: Built;
  readonly pieces: readonly Piece[];
}

/** What a file's header and pixels showed, under a hash of the file and its reading. It names no file. */
export type Findings = ReadonlyMap<string, { readonly raster: Omit<Raster, "name">; readonly hasData: boolean }>;

export const keys = {
  /** One piece of the values of a text file. */
  values: (entry: number, piece: number): string => `values/${entry}/${piece}`,
  allValues: "values",
  findings: slot<Findings>("findings"),
  geoids: slot<Geoids>("geoids"),
  overlaps: "overlaps",
  overlap: (index: number): Slot<Overlap<SourceRaster>> => slot(`overlaps/${index}`),
  partitions: "partitions",
  partition: (index: number): Slot<Partition> => slot(`partitions/${index}`),
  /** The tiles of one level that lie above the blocks. */
  parents: (zoom: number): Slot<readonly Parent[]> => slot(`parents/${zoom}`),
  branches: (zoom: number): string => `branches/${zoom}`,
  /** A block, a tile above the blocks, or a branch that an update keeps. */
  branch: ([z, x, y]: Tile): Slot<Built> => slot(`branches/${z}/${x}-${y}`),
  /** The branches at the top level that an update keeps. */
  kept: slot<Harvest>("kept"),
  /** All that is built when `doneZoom` has this value. */
  harvest: (doneZoom: number): Slot<Harvest> => slot(`harvest/${doneZoom}`),
  piece: (firstId: number): string => `pieces/${firstId}`,
  pieceIndex: (firstId: number): Slot<TileIndex> => slot(`indexes/${firstId}`),
  archiveHead: "head",
};

export const noteKeys = {
  findings: slot<Findings>("findings"),
  branch: (tile: Tile): Slot<Note> => slot(tile.join("/")),
};
