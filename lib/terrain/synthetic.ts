/** Made-up mountains, for the demo, the tests and the benchmark. */
import { writeGeoTiff } from "../formats/tiff/write.ts";

export interface SyntheticFile {
  readonly seed: number;
  /** Pixels along the file's side. */
  readonly size: number;
  /** Its place in a seamless mosaic of such files, from the north-west. */
  readonly column: number;
  readonly row: number;
  /** @default 1 */
  readonly pixelMetres?: number;
  /** Lets the land sink to sea level towards the sides of a mosaic this wide, so that it does not end in a cliff. */
  readonly islandMetres?: number;
}

/** The mosaic's north-west corner, in ETRS89 / UTM zone 32N. */
const EPSG = 25832;
const WEST = 470_000;
const NORTH = 5_610_000;

const LONGEST_WAVE_METRES = 7000;
const RELIEF_METRES = 1250;
const VALLEY_FLOOR_METRES = 350;

/** The bytes of one GeoTIFF. */
export function syntheticRaster(file: SyntheticFile): Uint8Array {
  const { seed, size, column, row, pixelMetres = 1, islandMetres } = file;
  const octaves = Math.max(1, Math.ceil(Math.log2(LONGEST_WAVE_METRES / pixelMetres / 4)));
  const pixels = new Float32Array(size * size);
  for (let j = 0; j < size; j++) {
    const south = (row * size + j + 0.5) * pixelMetres;
    for (let i = 0; i < size; i++) {
      const east = (column * size + i + 0.5) * pixelMetres;
      const height = mountainHeight(seed, east, south, octaves);
      pixels[j * size + i] = islandMetres ? sink(height, east / islandMetres, south / islandMetres) : height;
    }
  }
  const side = size * pixelMetres;
  const transform = [WEST + column * side, pixelMetres, 0, NORTH - row * side, 0, -pixelMetres] as const;
  return writeGeoTiff({ width: size, height: size, pixels, transform, epsg: EPSG, nodata: -9999 });
}

/**
 * A ridged multifractal, after Musgrave. Folding noise at zero makes sharp crests, and weighting each octave by the
 * one before keeps valley floors smooth. Each octave is turned, which hides the lattice.
 */
function mountainHeight(seed: number, east: number, south: number, octaves: number): number {
  let x = east / LONGEST_WAVE_METRES + 0.37;
  let y = south / LONGEST_WAVE_METRES + 0.61;
  const bend = 0.07 * noise(seed - 1, 1.7 * x, 1.7 * y);
  x += bend;
  y -= bend;
  let height = VALLEY_FLOOR_METRES;
  let amplitude = RELIEF_METRES;
  let weight = 1;
  for (let octave = 0; octave < octaves; octave++) {
    const ridge = 1 - Math.abs(noise(seed * 32 + octave, x, y));
    height += amplitude * weight * ridge * ridge;
    weight = 0.25 * weight + 0.75 * Math.min(1, 0.12 + 1.25 * weight * ridge * ridge);
    amplitude *= 0.44;
    const turned = 1.6 * x - 1.2 * y + 0.31;
    y = 1.2 * x + 1.6 * y + 0.17;
    x = turned;
  }
  return height;
}

/** `u` and `v` run from 0 to 1 across the island's square. */
function sink(height: number, u: number, v: number): number {
  const inland = Math.min(1, 1.3 * Math.sqrt(Math.max(0, 16 * u * (1 - u) * v * (1 - v))));
  return Math.max(0, height * fade(inland) - VALLEY_FLOOR_METRES);
}

/** Gradient noise, within about ±1. */
function noise(seed: number, x: number, y: number): number {
  const i = Math.floor(x);
  const j = Math.floor(y);
  const u = x - i;
  const v = y - j;
  const across = fade(u);
  const near = slope(seed, i, j, u, v) * (1 - across) + slope(seed, i + 1, j, u - 1, v) * across;
  const far = slope(seed, i, j + 1, u, v - 1) * (1 - across) + slope(seed, i + 1, j + 1, u - 1, v - 1) * across;
  return near + (far - near) * fade(v);
}

function fade(t: number): number {
  return t * t * t * (t * (6 * t - 15) + 10);
}

/** The height at (u, v) of a plane through lattice point (i, j), tilted by a hash. */
function slope(seed: number, i: number, j: number, u: number, v: number): number {
  let hash = Math.imul(i, 0x27d4eb2d) ^ Math.imul(j, 0x165667b1) ^ Math.imul(seed, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash >> 16) * u + ((hash << 16) >> 16) * v) / 20_000;
}
