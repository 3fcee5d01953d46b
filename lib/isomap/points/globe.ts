/** Latitude and longitude, in degrees on a sphere. Their order by distance is that of the chords between unit vectors. */
import type { Points } from "./types.ts";

/** The Earth's mean radius, in metres. */
const RADIUS = 6_371_008.8;
const RADIANS = Math.PI / 180;

/** Their places among the names, if both are there. */
export function latitudeAndLongitude(names: readonly string[]): [number, number] | undefined {
  const latitude = names.findIndex((name) => /^lat(itude)?$/i.test(name.trim()));
  const longitude = names.findIndex((name) => /^(lon|lng|long|longitude)$/i.test(name.trim()));
  return latitude < 0 || longitude < 0 ? undefined : [latitude, longitude];
}

export function unitVectors({ values }: Points, latitudeAxis: number): Points {
  const vectors = new Float64Array((values.length / 2) * 3);
  for (let from = 0, to = 0; from < values.length; from += 2) {
    const latitude = RADIANS * values[from + latitudeAxis];
    const longitude = RADIANS * values[from + 1 - latitudeAxis];
    vectors[to++] = Math.cos(latitude) * Math.cos(longitude);
    vectors[to++] = Math.cos(latitude) * Math.sin(longitude);
    vectors[to++] = Math.sin(latitude);
  }
  return { values: vectors, dimensions: 3 };
}

export function metresOfChord(chord: number): number {
  return 2 * RADIUS * Math.asin(Math.min(1, chord / 2));
}
