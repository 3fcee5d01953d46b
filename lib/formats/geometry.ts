/** What the readers of geometries share. */

/** Takes the lines and rings of a geometry, a point at a time. */
export interface LineSink {
  addPoint(x: number, y: number): void;
  /** `count` points of `stride` bytes that each start with two doubles. */
  addPoints(view: DataView, offset: number, count: number, stride: number, littleEndian: boolean): void;
  endLine(isRing: boolean): void;
}

/** What is wrong with a feature. Whoever knows the file and the place turns it into an `InputError`. */
export class BadFeature extends Error {}

export const MOST_NESTING = 32;

export function unsupportedGeometry(type: string): BadFeature {
  return new BadFeature(
    `is a ${type}, and only straight lines are read. Convert it with ogr2ogr -nlt CONVERT_TO_LINEAR.`,
  );
}

export function tooDeep(): BadFeature {
  return new BadFeature(`nests geometries more than ${MOST_NESTING} deep. Flatten its collections.`);
}
