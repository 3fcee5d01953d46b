/** What solvers and scanners write, held to VTK's own reading of it. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect } from "vitest";
import { readMesh, shapeOfBody } from "../../mesh/read-mesh.ts";
import { temporaryFolder } from "../../support/files.ts";
import { needing, python } from "../support/peers.ts";

const MODULES = ["vtk", "meshio", "h5py"];
const test = needing(MODULES);
const files = {};

beforeAll(async () => {
  const folder = temporaryFolder();
  await python([fileURLToPath(new URL("solver_files.py", import.meta.url)), folder], MODULES);
  for (const name of readdirSync(folder)) files[name] = readFileSync(join(folder, name));
});

test.each(
  "grid.vtr grid.vts rectilinear.vtk structured.vtk cells.vtkhdf image.vtkhdf hexahedra.exo scan.nii cell-data.vtu cell-data.vtkhdf cell-data.exo cell-text.msh cell-binary.msh".split(
    " ",
  ),
)("%s gives the rows of its twin", async (name) => {
  const rowsOf = async (file, partitionSize) => {
    const { vertices, tets } = await readMesh(files, { partitionSize, field: /\.exo$/.test(file) ? "f" : undefined }, [
      file,
    ]);
    // Gmsh counts from 1.
    const [[first]] = vertices;
    return [
      vertices.map((row) => row.slice(1).map((value) => value + 0)),
      tets.map((row) => String(row.map((id) => id - first))).sort(),
    ];
  };
  const expected = await rowsOf(`${name}.twin.vtu`);
  for (const partitionSize of [undefined, 1]) expect(await rowsOf(name, partitionSize)).toEqual(expected);
});

test.each(["polyhedra.vtu", "polyhedra.vtk"])("%s is a block with a centre in each cell", async (name) => {
  for (const partitionSize of [undefined, 1]) {
    const shape = shapeOfBody(await readMesh(files, { partitionSize }, [name]));
    expect(shape).toEqual({ vertices: 396 + 250, euler: 1, surfaceEuler: 2, volume: expect.closeTo(62.5) });
  }
});

test("each format's nodes of higher order lie where it says", async () => {
  const names = Object.keys(files).filter((name) => name.startsWith("order-"));
  expect(names).toHaveLength(15);
  for (const name of names) {
    const [vertices, sixths] = name.match(/\d+/g).map(Number);
    const shape = shapeOfBody(await readMesh(files, { field: "z" }, [name]));
    expect.soft(shape, name).toEqual({ vertices, euler: 1, surfaceEuler: 2, volume: expect.closeTo(sixths / 6, 6) });
  }
});
