/** Draws a coloured surface with a depth buffer, in plain code: a report must open where WebGL does not. */
import { RAMP_STEPS, rampImage, VIRIDIS } from "../kit/colour.ts";

/** For each vertex: x and y in pixels, the nearness in pixels, and the value from 0 to 1. */
export type Projected = Float32Array;

export interface Layer {
  /** By pixel. Minus infinity where there is no surface. */
  readonly nearness: Float32Array;
  readonly values: Float32Array;
  /** RGBA. */
  readonly pixels: Uint8ClampedArray<ArrayBuffer>;
  readonly width: number;
  readonly height: number;
}

const RAMP = rampImage(VIRIDIS).data;
/** Towards the light: up, to the left and in front. */
const LIGHT = [-0.35, -0.5, 0.79];
/** Seen through: how much of the near wall is mixed into the far one, and how much white into both. */
const GLASS = { near: 0.6, white: 0.2 };

export function rasterize(
  vertices: Projected,
  triangles: Uint16Array,
  width: number,
  height: number,
  seeThrough: boolean,
): Layer {
  const [near, far] = [0, 1].map(() => ({
    nearness: new Float32Array(width * height).fill(-Infinity),
    values: new Float32Array(width * height),
    pixels: new Uint8ClampedArray(4 * width * height),
    width,
    height,
  }));
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [4 * triangles[at], 4 * triangles[at + 1], 4 * triangles[at + 2]];
    const [ux, uy, uz] = [
      vertices[b] - vertices[a],
      vertices[b + 1] - vertices[a + 1],
      vertices[b + 2] - vertices[a + 2],
    ];
    const [vx, vy, vz] = [
      vertices[c] - vertices[a],
      vertices[c + 1] - vertices[a + 1],
      vertices[c + 2] - vertices[a + 2],
    ];
    const [nx, ny, nz] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
    if (nz === 0) continue;
    const lit =
      (Math.sign(nz) * (nx * LIGHT[0] + ny * LIGHT[1] + nz * LIGHT[2])) / Math.sqrt(nx * nx + ny * ny + nz * nz);
    // The screen's y runs down, so a triangle that faces the viewer has a negative area.
    fill(seeThrough && nz > 0 ? far : near, vertices, [a, b, c], 0.55 + 0.5 * Math.max(0, lit));
  }
  if (seeThrough) blend(near.pixels, far.pixels);
  return near;
}

function fill(
  { nearness, values, pixels, width, height }: Layer,
  v: Projected,
  [a, b, c]: number[],
  shade: number,
): void {
  const area = (v[b] - v[a]) * (v[c + 1] - v[a + 1]) - (v[b + 1] - v[a + 1]) * (v[c] - v[a]);
  const left = Math.max(0, Math.ceil(Math.min(v[a], v[b], v[c])));
  const right = Math.min(width - 1, Math.max(v[a], v[b], v[c]));
  const bottom = Math.min(height - 1, Math.max(v[a + 1], v[b + 1], v[c + 1]));
  for (let y = Math.max(0, Math.ceil(Math.min(v[a + 1], v[b + 1], v[c + 1]))); y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const s = ((x - v[a]) * (v[c + 1] - v[a + 1]) - (y - v[a + 1]) * (v[c] - v[a])) / area;
      const t = ((v[b] - v[a]) * (y - v[a + 1]) - (v[b + 1] - v[a + 1]) * (x - v[a])) / area;
      if (s < -1e-4 || t < -1e-4 || s + t > 1.0001) continue;
      const pixel = y * width + x;
      const z = v[a + 2] + s * (v[b + 2] - v[a + 2]) + t * (v[c + 2] - v[a + 2]);
      if (z <= nearness[pixel]) continue;
      nearness[pixel] = z;
      const value = v[a + 3] + s * (v[b + 3] - v[a + 3]) + t * (v[c + 3] - v[a + 3]);
      values[pixel] = value;
      const colour = 4 * Math.round(value * (RAMP_STEPS - 1));
      for (let channel = 0; channel < 3; channel++) pixels[4 * pixel + channel] = shade * RAMP[colour + channel];
      pixels[4 * pixel + 3] = 255;
    }
  }
}

function blend(near: Uint8ClampedArray, far: Uint8ClampedArray): void {
  for (let at = 0; at < near.length; at += 4) {
    if (near[at + 3] === 0 && far[at + 3] === 0) continue;
    const share = near[at + 3] === 0 ? 0 : far[at + 3] === 0 ? 1 : GLASS.near;
    for (let channel = at; channel < at + 3; channel++) {
      near[channel] = 255 * GLASS.white + (1 - GLASS.white) * (share * near[channel] + (1 - share) * far[channel]);
    }
    near[at + 3] = 255;
  }
}
