/** What the read stages hand to each other. */

import type { Crs } from "../../../lib/crs/crs.ts";
import type { Table } from "../../../lib/formats/table/table.ts";
import type { Role } from "../../../lib/polygonize/read/builder.ts";
import type { Contents } from "../../../lib/polygonize/read/format.ts";
import type { Place } from "../../../lib/polygonize/read/json-scan.ts";
import { BASE_MEMORY_BYTES } from "../../runtime/settings.ts";
import type { Slot } from "../../runtime/slots.ts";
import { slot } from "../../runtime/slots.ts";
import type { InputFile } from "../../runtime/stage.ts";
import type { TextPart, TextScan } from "../../shared/text.ts";
import type { FormatName } from "./inputs.ts";
import type { Member, MemberLine, SavedWays } from "./osm-send.ts";
import type { Tally } from "./tally.ts";

export interface Entry {
  /** `source_file`. */
  readonly index: number;
  readonly file: InputFile;
  readonly format: FormatName;
  readonly role: Role;
  /** Of a GeoPackage. */
  readonly layer?: string;
  /** Set for CSV, with the columns that hold the geometry. */
  readonly table?: Table;
  readonly columns?: readonly number[];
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

/** What is known of a file before its features are read. */
export type Inspected = Entry & Omit<Contents, "segments"> & { readonly name: string };

export interface Work {
  /** In the order of each file. */
  readonly units: readonly Unit[];
  readonly searches: readonly Search[];
  /** By `source_file`. */
  readonly files: readonly Inspected[];
  /** From `--crs` and `--to-crs`. */
  readonly fallback?: Crs;
  readonly target?: Crs;
}

export interface Searching {
  /** Of the search loop. It names the latest `Work`. */
  readonly turn: number;
  readonly needsSearch: boolean;
  /** How many reducers join OpenStreetMap's ways to their nodes. */
  readonly buckets: number;
  /** Whether its relations are read. */
  readonly hasRelations: boolean;
}

export const workKeys = {
  all: "read",
  work: (turn: number): Slot<Work> => slot(`read/work/${turn}`),
  features: (file: number, part: number): string => `read/features/${file}/${part}`,
  /** The tallies of a stage that is not the last to read. */
  tallies: (stage: "relate" | "parse" | "assemble"): Slot<Tally[]> => slot(`read/tallies/${stage}`),
  /** The least and the greatest way id in each unit of OpenStreetMap. */
  wayRanges: slot<(readonly [number, number])[]>("read/way-ranges"),
  /** Shuffles: the members of relations by their way's id, and then with their points by their relation's. */
  members: slot<Member>("read/members"),
  memberLines: slot<MemberLine>("read/member-lines"),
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

export const REPROJECT = "--to-crs transforms them into one.";

export type NumberedUnit = Unit & { readonly number: number };

/** Those of OpenStreetMap come first. */
export function numberUnits({ units }: Work): NumberedUnit[] {
  const isOsm = (unit: Unit): number => Number(unit.entry.format === "osm");
  return units
    .toSorted((a, b) => isOsm(b) - isOsm(a) || a.entry.index - b.entry.index)
    .map((unit, number) => ({ ...unit, number }));
}
