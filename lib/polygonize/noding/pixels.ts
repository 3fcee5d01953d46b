/** Snap rounding works in units of the grid, where the pixel of a whole point (x, y) is [x − ½, x + ½) × [y − ½, y + ½). */
import { precedes, turn } from "../predicates.ts";

export class PixelGrid {
  /** Dividing by 1000 gives the doubles that decimals name. Multiplying by 0.001 often gives their neighbours. */
  private readonly perUnit: number | undefined;

  constructor(private readonly size: number) {
    const perUnit = Math.round(1 / size);
    this.perUnit = 1 / perUnit === size ? perUnit : undefined;
  }

  scale(value: number): number {
    return this.perUnit === undefined ? value / this.size : value * this.perUnit;
  }

  unscale(value: number): number {
    return (this.perUnit === undefined ? value * this.size : value / this.perUnit) + 0;
  }

  snap(value: number): number {
    return this.unscale(Math.round(this.scale(value)));
  }

  /** Scaling may round two x to one, so the ends are put in order again. */
  scaleSegments(xy: Float64Array): Float64Array {
    const scaled = xy.map((value) => this.scale(value));
    for (let at = 0; at < scaled.length; at += 4) {
      if (!precedes(scaled[at + 2], scaled[at + 3], scaled[at], scaled[at + 1])) continue;
      [scaled[at + 1], scaled[at + 3]] = [scaled[at + 3], scaled[at + 1]];
    }
    return scaled;
  }
}

export function passesThrough(xy: Float64Array, segment: number, x: number, y: number): boolean {
  const x1 = xy[4 * segment];
  const y1 = xy[4 * segment + 1];
  const x2 = xy[4 * segment + 2];
  const y2 = xy[4 * segment + 3];
  if (x2 < x - 0.5 || x1 >= x + 0.5 || Math.max(y1, y2) < y - 0.5 || Math.min(y1, y2) >= y + 0.5) return false;
  if (x1 === x2 || y1 === y2) return true;
  // Two opposite corners must lie on either side. Only the lower left one belongs to the pixel.
  return y1 < y2
    ? turn(x1, y1, x2, y2, x - 0.5, y + 0.5) > 0 && turn(x1, y1, x2, y2, x + 0.5, y - 0.5) < 0
    : turn(x1, y1, x2, y2, x + 0.5, y + 0.5) > 0 && turn(x1, y1, x2, y2, x - 0.5, y - 0.5) <= 0;
}

export function hasEndIn(xy: Float64Array, segment: number, x: number, y: number): boolean {
  const at = 4 * segment;
  return (
    (Math.round(xy[at]) === x && Math.round(xy[at + 1]) === y) ||
    (Math.round(xy[at + 2]) === x && Math.round(xy[at + 3]) === y)
  );
}
