/** What the report's script is given. */
import type { Histogram } from "../../histogram.ts";
import type { Box } from "../lines.ts";

/** What a shape or a pixel shows. */
export const SHOWS = { face: 0, dangle: 1, cut: 2, crossing: 3 } as const;

/** A pixel's low bits are its face's round plus one, or 0 outside. Each other kind of thing has a bit above them. */
export const ROUND_MASK = 31;
export const bitOf = (shows: number): number => 16 << shows;

/**
 * Shapes are a stream of 32-bit integers. Each starts with these fields, of which a crossing has those before `round`.
 * For an edge, `round` is its source's file, or −1, and the id is its row.
 * Then come its rings or its one line, each a count and that many x and y, in `unit`s from `focus`.
 */
export const SHAPE = { size: 0, shows: 1, reach: 2, round: 3, idHigh: 4, idLow: 5, areaBits: 6 } as const;
export const headerSize = (shows: number): number => (shows === SHOWS.crossing ? SHAPE.round : SHAPE.areaBits + 1);

export interface MapData {
  readonly bounds: Box;
  readonly focus: readonly [x: number, y: number];
  readonly unit: number;
  /** Base64. */
  readonly shapes: string;
  /** If the shapes are not all there is: how far from `focus` they are complete, and a picture of everything. */
  readonly overview?: {
    readonly reach: number;
    readonly width: number;
    readonly height: number;
    readonly pixelSize: number;
    /** Base64 of deflated rows, from the south. */
    readonly pixels: string;
  };
  readonly leaves: readonly Box[];
  /** Whether the deepest leaves are shown by their ancestors. */
  readonly isTreeCut: boolean;
}

export interface NearMiss {
  readonly x: number;
  readonly y: number;
  readonly distance: number;
  /** The file and the row of the end's edge and of the other. The file is −1 if the run kept no sources. */
  readonly source: readonly [file: number, row: number];
  readonly other: readonly [file: number, row: number];
}

export interface ReportData {
  readonly isGeographic: boolean;
  /** Of distances and of areas. Empty if unknown. */
  readonly units: { readonly distance: string; readonly area: string };
  /** What a row is called in each of the first files: row, fid or way. */
  readonly rowNames: readonly string[];
  /** The narrowest. */
  readonly nearMisses: readonly NearMiss[];
  /** Whether the table `faces` is written, and the attributes in `overlay`. */
  readonly hasFaces: boolean;
  readonly carried: readonly string[];
  readonly map: MapData | undefined;
  readonly counts: {
    readonly dangles: number;
    readonly cutEdges: number;
    readonly crossings: number;
    readonly nearMisses: number;
  };
  readonly areas: Histogram;
  readonly rounds: readonly {
    readonly level: number;
    readonly partitions: number;
    readonly faces: number;
    readonly remaining: number;
  }[];
  /** What the Rem phase passes on. */
  readonly passed: string;
}
