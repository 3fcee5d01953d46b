/**
 * How regions speak of each other's things before ids are known. A *place* is a region and a number within it.
 *
 * A walk is named after the half-edge that leaves its lowest vertex. The name of a face's boundary is the place of that
 * half-edge, whose id becomes the face's. An outline's is negative, and stands for the face around it until that is found.
 */
const PLACES_IN_REGION = 2 ** 32;

/** The unbounded face. */
export const OUTSIDE = -1;

export const placeName = (region: number, index: number): number => region * PLACES_IN_REGION + index;
export const regionOf = (place: number): number => Math.floor(place / PLACES_IN_REGION);
export const indexOf = (place: number): number => place % PLACES_IN_REGION;

export const outlineName = (place: number): number => -2 - place;
export const isOutline = (name: number): boolean => name < OUTSIDE;

/** How many vertices and edges come before each region's. */
export interface Offsets {
  readonly vertices: Float64Array;
  readonly edges: Float64Array;
}

export const faceId = (name: number, { edges }: Offsets): number =>
  name < 0 ? OUTSIDE : 2 * edges[regionOf(name)] + indexOf(name);
