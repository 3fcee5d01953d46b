/** What the read stages hand to each other. */

import type { Crs } from "../../../lib/crs/crs.ts";
import type { Table } from "../../../lib/formats/table/table.ts";
import type { Place } from "../../../lib/polygonize/read/json-scan.ts";
import { BASE_MEMORY_BYTES } from "../../runtime/settings.ts";
import type { Slot } from "../../runtime/slots.ts";
import { slot } from "../../runtime/slots.ts";
import type { InputFile } from "../../runtime/stage.ts";
import type { TextPart, TextScan } from "../../shared/text.ts";
import type { FormatName } from "./inputs.ts";
import type { SavedWays } from "./osm-send.ts";
import type { Tally } from "./tally.ts";

export interface Entry {
  /** `source_file`. */
  readonly index: number;
  readonly file: InputFile;
  readonly format: FormatName;
  /** Set for CSV. */
  readonly table?: Table;
}

/** Something that one task can read. */
export type Unit = { readonly entry: Entry; readonly bytes: number } & (
  | { readonly slice: unknown }
  | { readonly text: TextPart }
  /** GeoJSON features: a range of the file or, with a key, an object in scratch. */
  | {
      readonly features: { readonly start: number; readonly end: number; readonly line: number; readonly key?: string };
    }
);

/** A file, or a range of one, whose units are still to be found. */
export type Search = { readonly entry: Entry } & (
  | { readonly cursor: unknown }
  | { readonly scan: TextScan }
  | { readonly document: { readonly offset: number; readonly place: Place } }
);

export interface Work {
  /** In the order of each file. */
  readonly units: readonly Unit[];
  readonly searches: readonly Search[];
  /** By `source_file`. */
  readonly files: readonly { readonly name: string; readonly format: FormatName; readonly crs?: Crs }[];
  /** From `--crs`. */
  readonly fallback?: Crs;
}

export interface Searching {
  /** Of the search loop. It names the latest `Work`. */
  readonly turn: number;
  readonly needsSearch: boolean;
  /** How many reducers join OpenStreetMap's ways to their nodes. */
  readonly buckets: number;
}

export const workKeys = {
  all: "read",
  work: (turn: number): Slot<Work> => slot(`read/work/${turn}`),
  features: (file: number, part: number): string => `read/features/${file}/${part}`,
  /** The tallies of all but OpenStreetMap. */
  tallies: slot<Tally[]>("read/tallies"),
  ways: (mapper: number): Slot<SavedWays> => slot(`read/ways/${mapper}`),
  /** Shuffles: nodes and the ids that ways ask for, and the answers. */
  nodes: "read/nodes",
  places: "read/places",
};

/** What a task reads of a file. Parsed JSON takes about ten times its text, and OpenStreetMap unpacks to as much. */
export function unitBytes(format: FormatName, memoryBytes: number): number {
  const room = Math.min(2 ** 25, (memoryBytes - BASE_MEMORY_BYTES) / 32);
  return Math.ceil(format === "osm" ? room / 4 : room);
}

export const REPROJECT = "Reproject one of them, as with ogr2ogr -t_srs.";
