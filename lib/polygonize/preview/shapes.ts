/** The report's detail: all shapes within some reach of the focus. The reach shrinks until they fit a budget. */
import { concat, Growable } from "../../arrays.ts";
import type { Faces } from "../faces.ts";
import type { Frame } from "../sketch.ts";
import { headerSize, SHAPE, SHOWS } from "./data.ts";

export interface Detail {
  readonly words: Int32Array;
  /** In units, along either axis. */
  readonly reach: number;
  /** The most words. */
  readonly budget: number;
}

/** Reaches every point, since the focus lies within the bounds. */
export const WHOLE_REACH = 2 ** 30;
const WHOLE = { segments: 100_000, words: 1_000_000 };
const SAMPLE = { segments: 15_000, words: 150_000 };

export function unitOf({ bounds: [xmin, ymin, xmax, ymax] }: Frame): number {
  // Snap rounding can move a vertex a little beyond the bounds.
  return (1.5 * Math.max(xmax - xmin, ymax - ymin) || 1) / WHOLE_REACH;
}

export class ShapeWriter {
  private readonly words = new Growable(Int32Array);
  private readonly unit: number;
  private readonly budget: number;
  private reach: number;

  constructor(private readonly frame: Frame) {
    const isWhole = frame.segments <= WHOLE.segments;
    this.unit = unitOf(frame);
    this.budget = isWhole ? WHOLE.words : SAMPLE.words;
    this.reach = isWhole ? WHOLE_REACH : Math.floor((WHOLE_REACH / 3) * Math.sqrt(SAMPLE.segments / frame.segments));
  }

  addFaces(faces: Faces): void {
    const { faceStarts, ringStarts, xy } = faces;
    for (let face = 0; face + 1 < faceStarts.length; face++) {
      const reach = this.reachOf(xy, ringStarts[faceStarts[face]], ringStarts[faceStarts[face] + 1]);
      if (reach <= this.reach) this.addFace(faces, face, reach);
    }
  }

  /** Each mark is `points` points: an edge's two, or a crossing. `sources` has a file and a row for each edge. */
  addMarks(shows: number, xy: Float64Array, points: number, sources?: Float64Array): void {
    for (let from = 0; 2 * from < xy.length; from += points) {
      const reach = this.reachOf(xy, from, from + points);
      if (reach > this.reach) continue;
      const row = sources?.[from + 1] ?? 0;
      const header = [
        headerSize(shows) + 1 + 2 * points,
        shows,
        reach,
        sources?.[from] ?? -1,
        Math.floor(row / 2 ** 32),
        row,
        0,
      ];
      this.begin(header.slice(0, headerSize(shows)));
      this.addPoints(xy, from, from + points);
    }
  }

  finish(): Detail {
    return withinBudget({ words: this.words.view(), reach: this.reach, budget: this.budget });
  }

  private addFace({ ids, rounds, areas, faceStarts, ringStarts, xy }: Faces, face: number, reach: number): void {
    const [first, end] = [faceStarts[face], faceStarts[face + 1]];
    const size = headerSize(SHOWS.face) + (end - first) + 2 * (ringStarts[end] - ringStarts[first]);
    // One face around everything must not crowd out all the rest.
    if (size > this.budget / 2) return;
    const areaBits = new Int32Array(Float32Array.of(areas[face]).buffer)[0];
    this.begin([size, SHOWS.face, reach, rounds[face], ids[face] / 2 ** 32, ids[face], areaBits]);
    for (let ring = first; ring < end; ring++) this.addPoints(xy, ringStarts[ring], ringStarts[ring + 1]);
  }

  private begin(header: readonly number[]): void {
    if (this.words.length > 2 * this.budget) {
      const { words, reach } = this.finish();
      this.words.data.set(words);
      [this.words.length, this.reach] = [words.length, reach];
    }
    for (const word of header) this.words.push(word);
  }

  private addPoints(xy: Float64Array, from: number, to: number): void {
    this.words.push(to - from);
    for (let i = 2 * from; i < 2 * to; i++) this.words.push(Math.round((xy[i] - this.frame.focus[i & 1]) / this.unit));
  }

  /** How far the points' box is from the focus. */
  private reachOf(xy: Float64Array, from: number, to: number): number {
    let reach = 0;
    for (let axis = 0; axis < 2; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = 2 * from + axis; i < 2 * to; i += 2) {
        if (xy[i] < low) low = xy[i];
        if (xy[i] > high) high = xy[i];
      }
      reach = Math.max(reach, low - this.frame.focus[axis], this.frame.focus[axis] - high);
    }
    return Math.floor(reach / this.unit);
  }
}

export function mergeDetails(details: readonly Detail[]): Detail {
  return withinBudget({
    words: concat(
      Int32Array,
      details.map(({ words }) => words),
    ),
    reach: details.reduce((least, { reach }) => Math.min(least, reach), WHOLE_REACH),
    budget: details.reduce((least, { budget }) => Math.min(least, budget), WHOLE.words),
  });
}

/** It steps down a fixed ladder of reaches, so the outcome does not depend on the order of merging. */
function withinBudget({ words, reach, budget }: Detail): Detail {
  const kept = new Growable(Int32Array, words.length);
  for (let at = 0; at < words.length; at += words[at + SHAPE.size]) {
    if (words[at + SHAPE.reach] > reach) continue;
    kept.data.set(words.subarray(at, at + words[at + SHAPE.size]), kept.length);
    kept.length += words[at + SHAPE.size];
  }
  const detail = { words: kept.view(), reach, budget };
  return kept.length <= budget ? detail : withinBudget({ ...detail, reach: Math.ceil(0.8 * reach) - 1 });
}
