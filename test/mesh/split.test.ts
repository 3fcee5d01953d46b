import { expect, test } from "vitest";
import { decodeLz4 } from "../../lib/formats/lz.ts";
import { placesOfNodes } from "../../lib/mesh/cells/node-order.ts";
import { HEXAHEDRON, PYRAMID, TET, WEDGE } from "../../lib/mesh/cells/shapes.ts";
import { Random } from "../../lib/random.ts";
import { vtu } from "./mesh-files.ts";
import { readMesh, shapeOfBody } from "./read-mesh.ts";
import { shuffled } from "./shapes.ts";

/** Four unit cubes in a row: a hexahedron, a voxel, two wedges, and six pyramids round a centre. */
function row(idOf) {
  const places = [0, 1, 2, 3, 4]
    .flatMap((x) => [
      [x, 0, 0],
      [x, 1, 0],
      [x, 1, 1],
      [x, 0, 1],
    ])
    .concat([[3.5, 0.5, 0.5]]);
  const rings = [
    [12, 13, 14, 15],
    [16, 17, 18, 19],
    [12, 13, 17, 16],
    [13, 14, 18, 17],
    [14, 15, 19, 18],
    [15, 12, 16, 19],
  ];
  const cells = [
    [12, 0, 1, 2, 3, 4, 5, 6, 7],
    [11, 4, 8, 5, 9, 7, 11, 6, 10],
    [13, 8, 12, 13, 11, 15, 14],
    [13, 8, 13, 9, 11, 14, 10],
    ...rings.map((ring) => [14, ...ring, 20]),
  ];
  const vertices = places.map((place, i) => [idOf[i], ...place, 0]).sort(([a], [b]) => a - b);
  return { vertices, cells: cells.map(([type, ...corners]) => [type, ...corners.map((i) => idOf[i])]) };
}

test("under any numbering, split solids fill their space and agree on their faces", async () => {
  const random = new Random(3);
  for (let round = 0; round < 100; round++) {
    const idOf = [...Array(21).keys()]
      .map((id) => [random.uniform(), id])
      .sort(([a], [b]) => a - b)
      .map(([, id]) => id);
    const mesh = row(idOf);
    const { tets } = await readMesh({ "m.vtu": vtu(mesh) });
    const [volumes, uses] = [Array(10).fill(0), new Map()];
    for (const [cell, ...ids] of tets) {
      const [a, b, c] = ids.slice(1).map((id) => [1, 2, 3].map((k) => mesh.vertices[id][k] - mesh.vertices[ids[0]][k]));
      volumes[cell] += Math.abs(
        a.reduce((sum, x, k) => sum + x * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]), 0),
      );
      expect(ids[0]).toBe(Math.min(...mesh.cells[cell].slice(1)));
      for (const skip of ids) {
        const face = String(ids.filter((id) => id !== skip));
        uses.set(face, (uses.get(face) ?? 0) + 1);
      }
    }
    expect(volumes).toEqual([6, 6, 3, 3, 1, 1, 1, 1, 1, 1]);
    // The 18 outer squares, and no gap between neighbours.
    expect([...uses.values()].filter((count) => count !== 2)).toEqual(Array(36).fill(1));
  }
});

test("--corners keeps a second-order cell's corners alone", async () => {
  const { vertices } = row([...Array(21).keys()]);
  const cells = [
    [3, 0, 1],
    [24, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0],
  ];
  const { tets, state } = await readMesh({ "m.vtu": vtu({ vertices, cells }) }, { corners: true });
  expect([tets, state.ignoredCells]).toEqual([[[1, 6, 7, 8, 9]], 1]);
});

test.each([
  [71, TET, [10, 20, 35], 1 / 6],
  [27, PYRAMID, [13, 14], 1 / 3],
  [73, WEDGE, [15, 18, 40], 1 / 2],
  [72, HEXAHEDRON, [20, 27, 64], 1],
])(
  "a cell of type %i is divided into a ball that has all its nodes and its volume",
  async (type, shape, counts, volume) => {
    for (const count of counts) {
      const { order, places } = placesOfNodes("oldVtk", shape, count);
      const ids = shuffled([...places.keys()], new Random(count));
      const vertices = places.map((place, node) => [ids[node], ...place, 0]).sort(([a], [b]) => a - b);
      const { tets } = await readMesh({ "m.vtu": vtu({ vertices, cells: [[type, ...ids]] }) });
      expect(shapeOfBody({ vertices, tets })).toEqual({
        vertices: count,
        euler: 1,
        surfaceEuler: 2,
        volume: expect.closeTo(volume * order ** 3),
      });
    }
  },
);

test("LZ4 repeats what overlaps, and refuses a match before the start", () => {
  const block = (back) => Uint8Array.of(0x2f, 97, 98, back, 0, 1, 0x10, 99);
  expect(Buffer.from(decodeLz4(block(2), 23)).toString()).toBe(`${"ab".repeat(11)}c`);
  expect(() => decodeLz4(block(3), 23)).toThrow(/outside/);
});
