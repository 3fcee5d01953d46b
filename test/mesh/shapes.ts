/** Seeded meshes. Vertices are `[id, x, y, z, value]`, and tets four ids. */
import { Random } from "../../lib/random.ts";

const AXES = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

export function shuffled(items, random) {
  return items
    .map((item) => [random.uniform(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

/** A jittered box of points, with six tets in each cube. */
export function grid([nx, ny, nz], seed, field = (random) => random.uniform()) {
  const random = new Random(seed);
  const [vertices, tets] = [[], []];
  for (let id = 0; id < nx * ny * nz; id++) {
    const at = [id % nx, Math.floor(id / nx) % ny, Math.floor(id / nx / ny)];
    vertices.push([id, ...at.map((step) => step + 0.3 * random.uniform()), field(random, ...at)]);
    if (at[0] + 1 === nx || at[1] + 1 === ny || at[2] + 1 === nz) continue;
    const steps = [1, nx, nx * ny];
    for (const [a, b] of AXES) tets.push([id, id + steps[a], id + steps[a] + steps[b], id + 1 + nx + nx * ny]);
  }
  return { vertices, tets };
}

/** Tunnels, cavities, several components, and tets that meet only at a vertex or an edge. */
export function porous({ vertices, tets }, share, seed) {
  const random = new Random(seed);
  return { vertices, tets: tets.filter(() => random.uniform() < share) };
}

/** Any four of a few vertices: triangles in many tets, links with handles, 3-cycles, repeats and degenerate tets. */
export function soup(vertexCount, tetCount, seed) {
  const random = new Random(seed);
  const vertices = Array.from({ length: vertexCount }, (_, id) => [id, ...[0, 1, 2, 3].map(() => random.uniform())]);
  return { vertices, tets: Array.from({ length: tetCount }, () => [0, 1, 2, 3].map(() => random.below(vertexCount))) };
}

/** The same mesh with its ids dealt anew from `first` in steps of `gap`, and everything in random order. */
export function scrambled({ vertices, tets }, seed, first = 0, gap = 1) {
  const random = new Random(seed);
  const ids = shuffled(
    vertices.map((_, i) => first + gap * i),
    random,
  );
  return {
    vertices: shuffled(
      vertices.map(([id, ...point]) => [ids[id], ...point]),
      random,
    ),
    tets: shuffled(
      tets.map((tet) =>
        shuffled(
          tet.map((id) => ids[id]),
          random,
        ),
      ),
      random,
    ),
  };
}

/** A ball whose `2 * count` tets all share the vertex 0, and whose two axes are each an edge of `count` tets. */
export function fan(count, seed, centreValue) {
  const random = new Random(seed);
  const ring = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
  const points = [[0, 0, 0], [0, 0, 1], [0, 0, -1], ...ring.map((angle) => [Math.cos(angle), Math.sin(angle), 0])];
  return {
    vertices: points.map((point, id) => [id, ...point, id === 0 ? centreValue : random.uniform()]),
    tets: ring.flatMap((_, i) => [1, 2].map((pole) => [0, pole, 3 + i, 3 + ((i + 1) % count)])),
  };
}

/** The values of a `grid` as a volume, with the spacing 0.5, 1 and 2. */
export function nrrdOf({ vertices }, size) {
  const header = `NRRD0004\ntype: double\ndimension: 3\nsizes: ${size.join(" ")}\nspacings: 0.5 1 2\nendian: little\nencoding: raw\n\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(Float64Array.from(vertices, (vertex) => vertex[4]).buffer)]);
}
