/** Writes quantized-mesh-1.0. The format is little-endian, as are the typed arrays of every machine that Sheaf runs on. */
import { anglesOf, boundingSphere, horizonPoint, positionsOf, writeNormals } from "./globe.ts";
import { STORED_MAX, type Tile } from "./tile.ts";
import type { Mesh } from "./triangulate.ts";

const HEADER_BYTES = 88;
const NORMALS_EXTENSION = 1;

/**
 * The mesh's `lowest` and `highest` become the header's height range, and are single-precision values already.
 * Given the tile's posts, it adds the lighting extension. A mesh has under 65,536 vertices, so indices take 16 bits.
 */
export function encodeTile(tile: Tile, mesh: Mesh, posts?: Float32Array): Uint8Array {
  const count = mesh.u.length;
  const step = (mesh.highest - mesh.lowest) / STORED_MAX;
  const levels = quantize(mesh.height, mesh.lowest, step);
  const angles = anglesOf(tile, mesh);
  const positions = positionsOf(angles, levels, mesh.lowest, step);
  const { centre, radius } = boundingSphere(positions);
  const edges = edgeLists(mesh);

  const indices = mesh.triangles.length + edges.reduce((sum, edge) => sum + edge.length, 0);
  const bytes = new Uint8Array(HEADER_BYTES + 6 * 4 + 6 * count + 2 * indices + (posts ? 5 + 2 * count : 0));
  new Float64Array(bytes.buffer, 0, 3).set(centre);
  new Float32Array(bytes.buffer, 24, 2).set([mesh.lowest, mesh.highest]);
  new Float64Array(bytes.buffer, 32, 7).set([...centre, radius, ...horizonPoint(tile, positions)]);

  const view = new DataView(bytes.buffer);
  let at = HEADER_BYTES;
  /** Writes a 32-bit count, and returns the `length` 16-bit values after it. */
  const section = (counted: number, length: number): Uint16Array => {
    view.setUint32(at, counted, true);
    at += 4 + 2 * length;
    return new Uint16Array(bytes.buffer, at - 2 * length, length);
  };
  const vertices = section(count, 3 * count);
  for (const [axis, values] of [mesh.u, mesh.v, levels].entries()) writeZigZag(vertices, axis * count, values);
  writeHighWaterMarks(section(mesh.triangles.length / 3, mesh.triangles.length), mesh.triangles);
  for (const edge of edges) section(edge.length, edge.length).set(edge);
  if (posts) {
    view.setUint8(at, NORMALS_EXTENSION);
    view.setUint32(at + 1, 2 * count, true);
    writeNormals(bytes.subarray(at + 5), tile[0], mesh, angles, posts);
  }
  return bytes;
}

function quantize(heights: Float32Array, lowest: number, step: number): Uint16Array {
  const levels = new Uint16Array(heights.length);
  if (step > 0) for (let i = 0; i < heights.length; i++) levels[i] = (heights[i] - lowest) / step + 0.5;
  return levels;
}

/** West, south, east and north, each in order along its edge. */
function edgeLists({ u, v }: Mesh): number[][] {
  const edges: number[][] = [[], [], [], []];
  for (let i = 0; i < u.length; i++) {
    if (u[i] === 0) edges[0].push(i);
    if (v[i] === 0) edges[1].push(i);
    if (u[i] === STORED_MAX) edges[2].push(i);
    if (v[i] === STORED_MAX) edges[3].push(i);
  }
  return edges.map((edge, side) => edge.sort(side & 1 ? (a, b) => u[a] - u[b] : (a, b) => v[a] - v[b]));
}

/** Each value's difference from the one before, with the sign in the lowest bit. */
function writeZigZag(into: Uint16Array, start: number, values: Uint16Array): void {
  for (let i = 0, before = 0; i < values.length; before = values[i++]) {
    const difference = values[i] - before;
    into[start + i] = (difference << 1) ^ (difference >> 31);
  }
}

/** Each index as its distance below the first vertex that has not been used yet. */
function writeHighWaterMarks(into: Uint16Array, indices: Uint16Array): void {
  for (let i = 0, unused = 0; i < indices.length; i++) {
    into[i] = unused - indices[i];
    unused += Number(indices[i] === unused);
  }
}
