import { describe, expect, test } from "vitest";
import { InputError } from "../../lib/errors.ts";
import { fuzz } from "../support/fuzz.ts";
import { csv, gmsh, legacy, pvtu, randomMesh, tetgen, ts, vtu } from "./mesh-files.ts";
import { readMesh } from "./read-mesh.ts";

const mesh = randomMesh(12, 9);
const TABLES = ["v.csv", "t.csv"];
const edit = (file, from, to) => Buffer.from(Buffer.from(file).toString("latin1").replace(from, to), "latin1");
const withCells = (...cells) => ({ "m.vtu": vtu({ ...mesh, cells }) });
const zeros = Array(12).fill(0);
const twoFields = { "m.vtu": vtu({ ...mesh, arrays: { p: [zeros], u: [[...zeros, ...zeros], 2] } }) };
const volume = (sides) => `# vtk DataFile Version 2.0\nv\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS ${sides}\n`;
const many = randomMesh(900, 9);

test.each([
  ["an ambiguous field", twoFields, /ambiguous.*"p", "u" \(2 components\)/],
  ["a missing field", twoFields, /no array "q".*"p".*cell arrays: "region"/, { field: "q" }],
  ["a missing component", twoFields, /"u" has no component 2/, { field: "u:2" }],
  ["no field", { "m.vtk": volume("3 3 3") }, /no field.*--field x, y or z/],
  ["a step that is not there", { "m.msh": gmsh(mesh) }, /time steps 0 to 1, so there is no --step 2/, { step: 2 }],
  ["a spacing for a mesh", { "m.ts": ts(mesh) }, /is no volume/, { spacing: [1, 1, 1] }],
  ["a Bézier cell", withCells([78, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9]), /cell 0 is a Bézier cell.*--corners/],
  ["a surface", withCells([5, 0, 1, 2], [9, 0, 1, 2, 3]), /no tetrahedra: it has only 2 cells below three/],
  [
    "a polyhedron without faces",
    withCells([10, 0, 1, 2, 3], [42, 0, 1, 2, 3]),
    /polyhedra, and no arrays of their faces/,
  ],
  ["a hexahedron of four points", withCells([12, 0, 1, 2, 3]), /cell 0 has 4 points/],
  ["a missing vertex", withCells([10, 0, 1, 2, 3], [10, 0, 1, 2, 12]), /cell 1 names vertex 12.*0 to 11/],
  ["a negative vertex", withCells([5, 0, 1, 2], [10, 0, 1, 2, -1]), /cell 1 names vertex -1/],
  ["a fractional id", { "m.ts": `${ts(mesh).trimEnd()}.5` }, /line 22, column "v3".*not a whole number/],
  ["a coordinate that is NaN", { "m.vtu": edit(vtu(mesh), /(Points".*?>)\S+/, "$1nan") }, /vertex 0 has NaN for its x/],
  [
    "a word among numbers",
    { "m.vtk": edit(legacy(mesh), /(POINTS.*\n.*\n)\S+/, "$1oops") },
    /line 12: "oops" in POINTS/,
  ],
  ["too low a count", { "m.vtk": edit(legacy(mesh), "POINTS 12", "POINTS 11") }, /stands where a keyword should/],
  [
    "a lying count",
    { "m.vtk": edit(legacy(mesh, { isBinary: true }), "POINTS 12", "POINTS 999999999999") },
    /ends inside POINTS/,
  ],
  ["a lying volume", { "m.vtk": volume("99999 99999 99999") }, /no point array/, { field: "z" }],
  ["a flat volume", { "m.vtk": volume("5 5 1") }, /an image one point thick/, { field: "z" }],
  ["polygonal data", { "m.vtk": edit(legacy(mesh), "UNSTRUCTURED_GRID", "POLYDATA") }, /a surface or lines/],
  [
    "damaged base64",
    { "m.vtu": edit(vtu(mesh, { format: "binary" }), /(Points".*\n.{40})./, "$1!") },
    /not valid base64/,
  ],
  ["deep nesting", { "m.vtu": `<VTKFile>${"<a>".repeat(1e5)}` }, /nests over 64/],
  ["Gmsh 4.0", { "m.msh": edit(gmsh(mesh), "4.1", "4") }, /version is "4".*msh41/],
  [
    "a lost element",
    { "m.msh": edit(gmsh(mesh, { isOld: true }), /999999.*\n/, "") },
    /announces 10 elements, but has 9/,
  ],
  ["a lost line", { "m.ts": ts(mesh).replace(/.*\n$/, "") }, /announces 21 rows, but 20 follow/],
  ["no .ele", { "m.node": tetgen(mesh)["m.node"] }, /\.ele file.*is missing/],
  ["a missing piece", { "m.pvtu": pvtu(["a.vtu"]) }, /piece "a.vtu" is missing/],
  ["no pieces", { "m.pvtu": pvtu([]) }, /no points/],
  ["one table", csv(mesh), /two arguments/],
  ["tables the wrong way round", csv(mesh), /t\.csv: has no column x.*vertices first/, {}, TABLES.toReversed()],
  ["an unknown suffix", { "m.stl": "solid" }, /neither its first bytes nor its ending.*Expected: VTK/],
  ["two meshes", { "a.ts": ts(mesh), "b.ts": ts(mesh) }, /takes one mesh/, {}, ["a.ts", "b.ts"]],
  [
    "an id twice",
    csv({ ...mesh, vertices: [...mesh.vertices, mesh.vertices[4]] }),
    /vertex 4 is defined twice/,
    {},
    TABLES,
  ],
  [
    "an id in two parts",
    csv({ ...many, vertices: [...many.vertices, many.vertices[4]] }),
    /vertex 4 is defined twice/,
    { partitionSize: 1 },
    TABLES,
  ],
])("%s is refused", async (_, files, message, options = {}, names = undefined) => {
  const error = await readMesh(files, options, names).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each(["../a.vtu", "p/../../a.vtu", "..\\a.vtu", "/a.vtu", "C:\\a.vtu", "s3://b/a.vtu", "..", "&#46;./a.vtu"])(
  "the piece %s may not lead out of the folder",
  (source) => expect(readMesh({ "m.pvtu": pvtu([source]), [source]: vtu(mesh) })).rejects.toThrow(/not a file inside/),
);

const samples = {
  "text.vtu": vtu(mesh),
  "inline.vtu": vtu(mesh, { format: "binary", wraps: true }),
  "zlib.vtu": vtu(mesh, { format: "base64", codec: "ZLib", isApart: true, block: 100 }),
  "lz4.vtu": vtu(mesh, { format: "raw", codec: "LZ4", word: "UInt64", block: 100 }),
  "mixed.vtu": vtu(
    {
      ...mesh,
      cells: [
        [12, 0, 1, 2, 3, 4, 5, 6, 7],
        [5, 0, 1, 2],
        [14, 4, 5, 6, 7, 8],
      ],
    },
    { format: "raw" },
  ),
  "text.vtk": legacy(mesh),
  "binary.vtk": legacy(mesh, { isBinary: true }),
  "offsets.vtk": legacy(mesh, { isBinary: true, hasOffsets: true }),
  "volume.vtk": `${volume("2 2 2")}POINT_DATA 8\nSCALARS s int\n1 2 3 4 5 6 7 8`,
  "new.msh": gmsh(mesh),
  "new-binary.msh": gmsh(mesh, { isBinary: true }),
  "old.msh": gmsh(mesh, { isOld: true }),
  "old-binary.msh": gmsh(mesh, { isOld: true, isBinary: true }),
  "m.ts": ts(mesh),
  "m.vti": `<VTKFile type="ImageData"><ImageData><Piece Extent="0 1 0 1 0 1"><PointData><DataArray type="Int8" Name="a">1 2 3 4 5 6 7 8</DataArray></PointData></Piece></ImageData></VTKFile>`,
  "m.pvtu": pvtu(["text.vtu", "lz4.vtu"]),
  ...tetgen(mesh),
  ...csv(mesh),
};

describe.each(Object.keys(samples))("%s", (name) => {
  const read = (bytes) => readMesh({ ...samples, [name]: bytes }, {}, TABLES.includes(name) ? TABLES : [name]);

  test("ends in a result or an InputError, whatever bytes change", async () => {
    expect((await fuzz(samples[name], read, 60)).refused).toBeGreaterThan(0);
  });

  // A text file that loses the end of its last number, or a table its last rows, is still a valid file.
  test.runIf(/\.(vtu|vtk|msh)/.test(name))("is refused or read in full, wherever it is cut", async () => {
    const { vertices, tets } = await read(samples[name]);
    for (let end = 0; end < samples[name].length - 16; end += 29) {
      const outcome = await read(samples[name].slice(0, end)).catch((error) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      // A cut between two time steps leaves a valid file too.
      else if (!/\$EndNodeData\n?$/.test(samples[name].slice(0, end)))
        expect(outcome, `cut at ${end}`).toMatchObject({ vertices, tets });
    }
  });
});
