/** The report's picture of everything, as runs of pixels. Faces do not overlap, so no pixel is in two of their runs. */
import { Growable } from "../../arrays.ts";
import type { Faces } from "../faces.ts";
import type { Box } from "../lines.ts";
import { bitOf, ROUND_MASK } from "./data.ts";

export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly pixelSize: number;
}

const [WIDTH, HEIGHT] = [1200, 800];

export function rasterOf([xmin, ymin, xmax, ymax]: Box): Raster {
  const pixelSize = Math.max((xmax - xmin) / WIDTH, (ymax - ymin) / HEIGHT) || 1;
  const pixels = (length: number): number => Math.max(1, Math.ceil(length / pixelSize));
  return { width: pixels(xmax - xmin), height: pixels(ymax - ymin), pixelSize };
}

/** A run is two words: its first pixel, and its length × 256 + the bits that it sets. */
export function paintRuns(runs: Uint32Array, size: number): Uint8Array {
  const pixels = new Uint8Array(size);
  for (let i = 0; i < runs.length; i += 2) {
    for (let at = runs[i], end = at + (runs[i + 1] >>> 8); at < end; at++) pixels[at] |= runs[i + 1];
  }
  return pixels;
}

export function runsOf(pixels: Uint8Array, from = 0, to = pixels.length): Uint32Array {
  const runs = new Growable(Uint32Array);
  for (let at = from, end = from; at < to; at = end) {
    while (end < to && pixels[end] === pixels[at]) end++;
    if (pixels[at] === 0) continue;
    runs.push(at);
    runs.push((end - at) * 256 + pixels[at]);
  }
  return runs.view();
}

export class PixelWriter {
  readonly pixels: Uint8Array;
  private readonly raster: Raster;
  /** The stretch of pixels that has been touched. A task's is often a small part of the picture. */
  private from: number;
  private to = 0;

  constructor(private readonly bounds: Box) {
    this.raster = rasterOf(bounds);
    this.pixels = new Uint8Array(this.raster.width * this.raster.height);
    this.from = this.pixels.length;
  }

  /**
   * Sets the pixels whose centres are inside. Each ring flips its face's value where it crosses a row, and a running
   * exclusive or then fills what lies between.
   */
  addFaces({ rounds, faceStarts, ringStarts, xy }: Faces): void {
    for (let face = 0; face < rounds.length; face++) {
      for (let ring = faceStarts[face]; ring < faceStarts[face + 1]; ring++)
        this.flipAlong(xy, ringStarts[ring], ringStarts[ring + 1], Math.min(ROUND_MASK, rounds[face] + 1));
    }
    fillBetweenFlips(this.pixels, this.from, this.to);
  }

  /** Each mark is `points` points: an edge's two, or a crossing. Call it after the faces. */
  addMarks(shows: number, xy: Float64Array, points: number): void {
    for (let from = 0; 2 * from < xy.length; from += points) this.addMark(bitOf(shows), xy, from, from + points);
  }

  runs(): Uint32Array {
    return runsOf(this.pixels, this.from, this.to);
  }

  private addMark(bit: number, xy: Float64Array, from: number, to: number): void {
    const { width, height, pixelSize } = this.raster;
    const x = (xy[2 * from] - this.bounds[0]) / pixelSize;
    const y = (xy[2 * from + 1] - this.bounds[1]) / pixelSize;
    const dx = (xy[2 * to - 2] - xy[2 * from]) / pixelSize;
    const dy = (xy[2 * to - 1] - xy[2 * from + 1]) / pixelSize;
    const steps = Math.min(WIDTH, Math.max(1, Math.ceil(Math.max(Math.abs(dx), Math.abs(dy)))));
    for (let step = 0.5; step < steps; step++) {
      const column = Math.min(width - 1, Math.max(0, Math.floor(x + (dx * step) / steps)));
      const row = Math.min(height - 1, Math.max(0, Math.floor(y + (dy * step) / steps)));
      this.pixels[row * width + column] |= bit;
      this.touch(row * width + column, row * width + column + 1);
    }
  }

  private flipAlong(xy: Float64Array, from: number, to: number, value: number): void {
    const { pixels, bounds } = this;
    const { width, height, pixelSize } = this.raster;
    const scale = 1 / pixelSize;
    let ay = (xy[2 * to - 1] - bounds[1]) * scale - 0.5;
    for (let b = from, a = to - 1; b < to; a = b++) {
      const by = (xy[2 * b + 1] - bounds[1]) * scale - 0.5;
      const high = Math.max(ay, by);
      for (let row = Math.max(0, Math.ceil(Math.min(ay, by)) | 0); row < high && row < height; row++) {
        const x = (xy[2 * a] + ((row - ay) / (by - ay)) * (xy[2 * b] - xy[2 * a]) - bounds[0]) * scale;
        const at = row * width + Math.min(width, Math.max(0, Math.ceil(x - 0.5) | 0));
        if (at < pixels.length) pixels[at] ^= value;
        this.touch(at, Math.min(at + 1, pixels.length));
      }
      ay = by;
    }
  }

  private touch(from: number, to: number): void {
    if (from < this.from) this.from = from;
    if (to > this.to) this.to = to;
  }
}

function fillBetweenFlips(pixels: Uint8Array, from: number, to: number): void {
  for (let at = from + 1; at < to; at++) pixels[at] ^= pixels[at - 1];
}
