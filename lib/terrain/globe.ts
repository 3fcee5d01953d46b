/** A tile's place on the WGS 84 ellipsoid: its vertices' positions and normals, and the volumes that Cesium culls by. */
import { postIndex, STORED_MAX, type Tile, tileDegrees } from "./tile.ts";
import type { Points } from "./triangulate.ts";

export type Vector = readonly [number, number, number];

const EQUATOR = 6378137;
const POLE = 6356752.314245179;
const ECCENTRICITY_SQUARED = 1 - (POLE / EQUATOR) ** 2;
const RADIANS = Math.PI / 180;
/** Stands for infinity where no point can be hidden whenever the whole tile is, as at level 0. */
const FARTHEST_HORIZON = 1e6;

/** The sine and cosine of each vertex's longitude, and of its latitude. */
export interface Angles {
  readonly lon: Float64Array;
  readonly lat: Float64Array;
}

export function anglesOf([z, x, y]: Tile, { u, v }: Points): Angles {
  const side = tileDegrees(z) * RADIANS;
  return { lon: sinesAndCosines(x * side - Math.PI, side, u), lat: sinesAndCosines(y * side - Math.PI / 2, side, v) };
}

/** Vertices share a few hundred rows and columns, so a small cache saves nine calls in ten. */
const cache = { keys: new Int32Array(513), values: new Float64Array(2 * 513) };

function sinesAndCosines(start: number, side: number, stored: Uint16Array): Float64Array {
  const { keys, values } = cache;
  const pairs = new Float64Array(2 * stored.length);
  keys.fill(-1);
  for (let i = 0; i < stored.length; i++) {
    const slot = (stored[i] + 1) >> 6;
    if (keys[slot] !== stored[i]) {
      keys[slot] = stored[i];
      values[2 * slot] = Math.sin(start + (side * stored[i]) / STORED_MAX);
      values[2 * slot + 1] = Math.cos(start + (side * stored[i]) / STORED_MAX);
    }
    pairs[2 * i] = values[2 * slot];
    pairs[2 * i + 1] = values[2 * slot + 1];
  }
  return pairs;
}

/** Earth-centred x, y and z in metres, of vertices at `base + step × levels[i]` above the ellipsoid. */
export function positionsOf({ lon, lat }: Angles, levels: Uint16Array, base: number, step: number): Float64Array {
  const positions = new Float64Array(3 * levels.length);
  for (let i = 0; i < levels.length; i++) {
    const height = base + step * levels[i];
    const sinLat = lat[2 * i];
    const radius = EQUATOR / Math.sqrt(1 - ECCENTRICITY_SQUARED * sinLat * sinLat);
    const fromAxis = (radius + height) * lat[2 * i + 1];
    positions[3 * i] = fromAxis * lon[2 * i + 1];
    positions[3 * i + 1] = fromAxis * lon[2 * i];
    positions[3 * i + 2] = (radius * (1 - ECCENTRICITY_SQUARED) + height) * sinLat;
  }
  return positions;
}

/** Centred on the positions' bounding box. */
export function boundingSphere(positions: Float64Array): { centre: Vector; radius: number } {
  const [x, y, z] = [middleOf(positions, 0), middleOf(positions, 1), middleOf(positions, 2)];
  let furthest = 0;
  for (let i = 0; i < positions.length; i += 3) {
    const squared = (positions[i] - x) ** 2 + (positions[i + 1] - y) ** 2 + (positions[i + 2] - z) ** 2;
    if (squared > furthest) furthest = squared;
  }
  return { centre: [x, y, z], radius: Math.sqrt(furthest) };
}

function middleOf(positions: Float64Array, axis: number): number {
  let low = positions[axis];
  let high = low;
  for (let i = axis; i < positions.length; i += 3) {
    if (positions[i] < low) low = positions[i];
    if (positions[i] > high) high = positions[i];
  }
  return (low + high) / 2;
}

/**
 * The lowest point above the tile's middle that is behind the horizon only if every vertex is, in the space where
 * the ellipsoid is the unit sphere. A vertex at angle α from the middle, which itself sees an angle β of the
 * sphere, needs the point at a distance of 1 / cos(α + β).
 */
export function horizonPoint([z, x, y]: Tile, positions: Float64Array): Vector {
  const lon = (x + 0.5) * tileDegrees(z) * RADIANS - Math.PI;
  const lat = Math.atan((POLE / EQUATOR) * Math.tan((y + 0.5) * tileDegrees(z) * RADIANS - Math.PI / 2));
  const [dx, dy, dz] = [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];
  let least = 1;
  for (let i = 0; i < positions.length; i += 3) {
    const px = positions[i] * (1 / EQUATOR);
    const py = positions[i + 1] * (1 / EQUATOR);
    const pz = positions[i + 2] * (1 / POLE);
    const squared = px * px + py * py + pz * pz;
    const along = px * dx + py * dy + pz * dz;
    const acrossSquared = (py * dz - pz * dy) ** 2 + (pz * dx - px * dz) ** 2 + (px * dy - py * dx) ** 2;
    const cosine =
      squared > 1 ? (along - Math.sqrt(acrossSquared * (squared - 1))) / squared : along / Math.sqrt(squared);
    if (cosine < least) least = cosine;
  }
  const distance = 1 / Math.max(least, 1 / FARTHEST_HORIZON);
  return [dx * distance, dy * distance, dz * distance];
}

/** Writes two bytes a vertex: the oct-encoded, Earth-centred normal of the surface at the nearest post. */
export function writeNormals(
  into: Uint8Array,
  zoom: number,
  points: Points,
  angles: Angles,
  posts: Float32Array,
): void {
  const { u, v, height } = points;
  const { lon, lat } = angles;
  const stride = Math.sqrt(posts.length) | 0;
  const gridSize = stride - 3;
  const postsPerUnit = gridSize / STORED_MAX;
  const twoCells = (2 * tileDegrees(zoom) * RADIANS) / gridSize;
  for (let i = 0; i < u.length; i++) {
    const post = postIndex(gridSize, (u[i] * postsPerUnit + 0.5) | 0, (v[i] * postsPerUnit + 0.5) | 0);
    const sinLon = lon[2 * i];
    const cosLon = lon[2 * i + 1];
    const sinLat = lat[2 * i];
    const cosLat = lat[2 * i + 1];
    const flattening = 1 / (1 - ECCENTRICITY_SQUARED * sinLat * sinLat);
    const radius = EQUATOR * Math.sqrt(flattening);
    const runEast = twoCells * (radius + height[i]) * cosLat;
    const runNorth = twoCells * (radius * (1 - ECCENTRICITY_SQUARED) * flattening + height[i]);
    // A pole has no east, and takes the ellipsoid's normal.
    const atPole = cosLat < 1e-14;
    const east = atPole ? 0 : (posts[post - 1] - posts[post + 1]) / runEast;
    const north = atPole ? 0 : (posts[post - stride] - posts[post + stride]) / runNorth;
    const outward = cosLat - north * sinLat;
    const x = outward * cosLon - east * sinLon;
    const y = outward * sinLon + east * cosLon;
    const z = sinLat + north * cosLat;
    // Projects onto the octahedron, whose lower half folds out over the corners of the square.
    const scale = 127.5 / (Math.abs(x) + Math.abs(y) + Math.abs(z));
    const fold = z < 0 ? -z : 0;
    into[2 * i] = 128 + scale * (x < 0 ? x - fold : x + fold);
    into[2 * i + 1] = 128 + scale * (y < 0 ? y - fold : y + fold);
  }
}
