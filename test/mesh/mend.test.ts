/** A sound body is taken apart in each way that files do it, and must come back with its Betti numbers. */
import { describe, expect, test } from "vitest";
import { Random } from "../../lib/random.ts";
import { pvtu, vtu } from "./mesh-files.ts";
import { readMesh, shapeOfBody } from "./read-mesh.ts";
import { runMesh } from "./run-mesh.ts";
import { shuffled } from "./shapes.ts";

const CUBE = ["000", "100", "110", "010", "001", "101", "111", "011"].map((corner) => [...corner].map(Number));
const linear = ([x, y, z]) => x + 2.1 * y + 4.3 * z;
const cubeAt = (origin, side = 1) => CUBE.map((corner) => corner.map((unit, axis) => origin[axis] + side * unit));
const halves = (cube) =>
  CUBE.map((corner) =>
    cubeAt(
      corner.map((unit, axis) => (cube[0][axis] + cube[6 * unit][axis]) / 2),
      (cube[1][0] - cube[0][0]) / 2,
    ),
  );
const centreOf = (cell) => [0, 1, 2].map((axis) => cell.reduce((sum, place) => sum + place[axis], 0) / cell.length);
/** Six tets round a diagonal. The two choices cut the faces x = const differently. */
const tetsOf = (cube, isMirrored) =>
  ["0126", "0236", "0376", "0746", "0456", "0516"].map((tet) =>
    [...tet].map((k) => cube[isMirrored ? "32107654"[k] : k]),
  );

/** 6 × 3 × 3 cubes, with a tunnel and a cavity. */
const BODY = Array.from({ length: 54 }, (_, i) => [i % 6, Math.floor(i / 6) % 3, Math.floor(i / 18)])
  .filter(([x, y, z]) => y !== 1 || !(x === 1 || (x === 4 && z === 1)))
  .map((origin) => cubeAt(origin));
const isRight = (cell) => centreOf(cell)[0] > 3;

/** Cells of places become a .vtu in any order. Points are shared between cells for which `groupOf` is the same. */
function save(cells, seed, { groupOf = () => 0, valueAt = linear, error = 0 } = {}) {
  const random = new Random(seed);
  const keyed = cells.map((cell, i) =>
    cell.map((place) => ({ key: `${place} ${groupOf(cell, place, i)}`, place, cell })),
  );
  const points = shuffled([...new Map(keyed.flat().map((point) => [point.key, point])).values()], random);
  const idOf = new Map(points.map(({ key }, id) => [key, id]));
  // Turned, so that no face is flat in floating point.
  const turn = ([x, y, z]) => [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z].map((at) => at + error * random.uniform());
  return vtu({
    vertices: points.map(({ place, cell }, id) => [id, ...turn(place), valueAt(place, cell)]),
    cells: shuffled(keyed, random).map((cell) => [
      cell.length === 4 ? 10 : 12,
      ...cell.map(({ key }) => idOf.get(key)),
    ]),
  });
}

const some = (seed, share, change) => {
  const random = new Random(seed, 1);
  return (cell) => (random.uniform() < share ? change(cell) : [cell]);
};
const middle = (a, b) => centreOf([a, b]);
function eighths([a, b, c, d]) {
  const [ab, ac, ad, bc, bd, cd] = [middle(a, b), middle(a, c), middle(a, d), middle(b, c), middle(b, d), middle(c, d)];
  const core = [
    [ab, ad],
    [ad, cd],
    [cd, bc],
    [bc, ab],
  ].map((side) => [ac, bd, ...side]);
  return [[a, ab, ac, ad], [b, ab, bc, bd], [c, ac, bc, cd], [d, ad, bd, cd], ...core];
}

const WAYS = {
  "points for each cell": (seed) => save(BODY, seed, { groupOf: (_, __, i) => i, error: 1e-9 }),
  "appended blocks": (seed) => save(BODY, seed, { groupOf: isRight, error: 1e-9 }),
  "crossed diagonals": (seed) =>
    save(
      BODY.flatMap((cube) => tetsOf(cube, isRight(cube))),
      seed,
    ),
  "a seam with crossed diagonals": (seed) =>
    save(
      BODY.flatMap((cube) => tetsOf(cube, isRight(cube))),
      seed,
      { groupOf: isRight },
    ),
  "tets beside hexahedra": (seed) => save(BODY.flatMap(some(seed, 0.5, tetsOf)), seed),
  "hanging nodes": (seed) => save(BODY.flatMap(some(seed, 0.2, halves)).flatMap(some(seed, 0.03, halves)), seed),
  "hanging nodes among tets": (seed) =>
    save(BODY.flatMap((cube) => tetsOf(cube)).flatMap(some(seed, 0.1, eighths)), seed),
  "hanging nodes and points for each cell": (seed) =>
    save(BODY.flatMap(some(seed, 0.2, halves)), seed, { groupOf: (_, __, i) => i }),
  "a seam with hanging nodes": (seed) =>
    save(
      BODY.flatMap((cube) => (isRight(cube) ? halves(cube) : [cube])),
      seed,
      { groupOf: isRight },
    ),
};

async function bettiOf(files, options = {}) {
  const { summary } = await runMesh(files, { compute: ["persistence"], ...options });
  expect([summary.nonManifoldTriangles, summary.degenerateTets, summary.duplicateTets]).toEqual([0, 0, 0]);
  return summary.betti;
}

describe.each(Object.keys(WAYS))("a body with %s", (way) => {
  test("has its Betti numbers, its surface and its volume", async () => {
    expect(await bettiOf({ "m.vtu": WAYS[way](1) })).toEqual([1, 1, 1, 0]);
    const shape = shapeOfBody(await readMesh({ "m.vtu": WAYS[way](2) }));
    expect(shape).toMatchObject({ euler: 1, surfaceEuler: 2, volume: expect.closeTo(BODY.length, 5) });
  });

  test("is the same mesh in small parts", async () => {
    const files = { "m.vtu": WAYS[way](3) };
    const [whole, cut] = [await readMesh(files), await readMesh(files, { partitionSize: 1 })];
    expect([cut.vertices, cut.tets.map(String).sort()]).toEqual([whole.vertices, whole.tets.map(String).sort()]);
    expect(cut.assumed).toEqual(whole.assumed);
  });
});

test("pieces are welded although they differ by rounding, and not with --no-weld", async () => {
  const piece = (side) =>
    save(
      BODY.filter((cube) => isRight(cube) === side),
      1,
      { error: 1e-9, valueAt: () => Number(side) },
    );
  const files = { "m.pvtu": pvtu(["a.vtu", "b.vtu"]), "a.vtu": piece(false), "b.vtu": piece(true) };
  const welded = await readMesh(files);
  expect(shapeOfBody(welded)).toMatchObject({ vertices: 112, euler: 1, surfaceEuler: 2 });
  expect(welded.vertices.filter((row) => row[4] === 0.5)).toHaveLength(2 * 16);
  expect(shapeOfBody(await readMesh(files, { weld: false }))).toMatchObject({ vertices: 128 });
});

describe("what must stay open", () => {
  const jump = (place, cell) => linear(place) + Number(isRight(cell));

  test("a crack, even where the values agree", async () => {
    const groupOf = (cell, [x, y, z]) => x === 3 && y % 3 > 0 && z % 3 > 0 && isRight(cell);
    const files = { "m.vtu": save(BODY, 1, { groupOf }) };
    expect([await bettiOf(files), await bettiOf(files, { weld: true })]).toEqual([
      [1, 1, 2, 0],
      [1, 1, 1, 0],
    ]);
  });

  test.each([
    ["a jump in value", jump],
    ["no array that varies", () => 7],
  ])("bodies in contact with %s, whatever the field", async (_, valueAt) => {
    const files = { "m.vtu": save(BODY, 1, { groupOf: isRight, valueAt }) };
    expect(await bettiOf(files, { field: "z" })).toEqual([2, 1, 1, 0]);
  });

  test("a seam beside a contact is a choice for the user", async () => {
    const groupOf = (cell) => Number(centreOf(cell)[0] > 2) + Number(isRight(cell));
    const refusal = readMesh({
      "m.vtu": save([...BODY, ...BODY.filter(isRight).flatMap((cube) => [cube.map(([x, y, z]) => [x + 3, y, z])])], 1, {
        groupOf,
        valueAt: jump,
      }),
    });
    await expect(refusal).rejects.toThrow(/seam at \(.*\), and a crack or bodies in contact at \(.*--weld.*--no-weld/);
  });
});

test("a polar grid is solid at its axis and its cut", async () => {
  const [radii, turns, heights] = [4, 9, 3];
  const points = Array.from({ length: radii * turns * heights }, (_, i) => {
    const [r, angle, z] = [i % radii, ((Math.floor(i / radii) % turns) * Math.PI) / 4, Math.floor(i / radii / turns)];
    return [r * Math.cos(angle), r * Math.sin(angle), z];
  });
  const file = `# vtk DataFile Version 3.0\nv\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS ${radii} ${turns} ${heights}
POINTS ${points.length} double\n${points.flat().join(" ")}\nPOINT_DATA ${points.length}\nSCALARS f double\n${points.map(linear).join(" ")}\n`;
  expect(await bettiOf({ "m.vtk": file })).toEqual([1, 0, 0, 0]);
});
