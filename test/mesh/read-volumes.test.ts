/** Each format of volumes gives the rows of its twin in legacy VTK. */
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { binary } from "./mesh-files.ts";
import { readMesh } from "./read-mesh.ts";

const SIZE = [11, 6, 5];
const values = Array.from({ length: 330 }, (_, i) => (i * i) % 97);
const twoSteps = [...values.map(() => 0), ...values];
const join = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
const legacy = (dataset, geometry, data = `POINT_DATA 330\nSCALARS value int\n${values.join(" ")}\n`) =>
  `# vtk DataFile Version 3.0\nv\nASCII\nDATASET ${dataset}\nDIMENSIONS ${SIZE.join(" ")}\n${geometry}\n${data}`;
const volume = (data) => legacy("STRUCTURED_POINTS", "ORIGIN 1 2 3\nSPACING 0.5 2 4", data);
const ticks = SIZE.map((side, axis) => Array.from({ length: side }, (_, i) => axis + 1 + i * [0.5, 2, 4][axis]));
const nrrd = (fields) =>
  `NRRD0004\n# a comment\nspace directions: (0.5,0,0) (0,2,0) (0,0,4)\nspace origin: (1,2,3)\n${fields}\n\n`;

function nifti({ isBig, form }) {
  const header = Buffer.alloc(352);
  const put = (at, type, ...numbers) => header.set(binary(numbers, type, isBig), at);
  put(0, "Int32", 348);
  put(40, "Int16", 4, ...SIZE, 2);
  put(70, "Int16", 4);
  put(76, "Float32", 1, 0.5, 2, 4);
  put(108, "Float32", 352, 0.5, -3);
  put(form === "qform" ? 252 : 254, "Int16", 1);
  if (form === "qform") put(268, "Float32", 1, 2, 3);
  else put(280, "Float32", 0.5, 0, 0, 1, 0, 2, 0, 2, 0, 0, 4, 3);
  header.write("n+1", 344);
  return join(
    header,
    binary(
      twoSteps.map((value) => 2 * (value + 3)),
      "Int16",
      isBig,
    ),
  );
}

function npy(shape, numbers) {
  const head = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(", ")}), }`.padEnd(117);
  return join([0x93], "NUMPY", [1, 0, 118, 0], `${head}\n`, binary(numbers, "Float64"));
}

const rowsOf = async (files, options) => {
  const { vertices, tets } = await readMesh(files, { partitionSize: 1, ...options });
  return { vertices, tets };
};

test.each([
  [
    "raw NRRD",
    {
      "m.nrrd": join(
        nrrd("type: unsigned short\nsizes: 11 6 5\nencoding: raw\nendian: big"),
        binary(values, "UInt16", true),
      ),
    },
  ],
  [
    "gzipped NRRD with time",
    { "m.nrrd": join(nrrd("type: uint8_t\nsizes: 11 6 5 2\nencoding: gzip"), gzipSync(Buffer.from(twoSteps))) },
  ],
  [
    "detached NRRD as text",
    {
      "m.nhdr": nrrd("type: float\nsizes: 11 6 5\nencoding: text\ndata file: m.txt").replaceAll("\n", "\r\n"),
      "m.txt": values.join("\n"),
    },
  ],
  ["NIfTI with an sform", { "m.nii": nifti({ form: "sform" }) }],
  ["big-endian NIfTI with a qform", { "m.nii": nifti({ form: "qform", isBig: true }) }],
  [
    "a rectilinear grid",
    {
      "m.vtk": legacy(
        "RECTILINEAR_GRID",
        ticks.map((list, axis) => `${"XYZ"[axis]}_COORDINATES ${list.length} float\n${list.join(" ")}`).join("\n"),
      ),
    },
  ],
  [
    "colours as text",
    {
      "m.vtk": volume(
        `POINT_DATA 330\nCOLOR_SCALARS value 1\n${values.map((value) => (value / 255).toPrecision(6)).join(" ")}\n`,
      ),
    },
  ],
])("%s", async (_, files) => {
  expect(await rowsOf(files)).toEqual(await rowsOf({ "m.vtk": volume() }));
});

test("an array is (time, z, y, x), and takes --step and --spacing", async () => {
  const twin = await rowsOf({ "m.vtk": legacy("STRUCTURED_POINTS", "SPACING 0.5 2 4") });
  const files = { "m.npy": npy([3, 5, 6, 11], [...twoSteps, ...values.toReversed()]) };
  expect(await rowsOf(files, { step: 1, spacing: [0.5, 2, 4] })).toEqual(twin);
  await expect(readMesh({ "m.npy": npy([30, 11], values) })).rejects.toThrow(
    "an image of 30 × 11 values, not a volume",
  );
});

test("cell data gives each vertex the mean of its cells, and ids are no field", async () => {
  const cells = Array.from({ length: 200 }, (_, cell) => cell % 10);
  const data = `POINT_DATA 330\nSCALARS node_id float\n${values.join(" ")}\nCELL_DATA 200\nSCALARS p int\n${cells.join(" ")}\n`;
  const { vertices } = await rowsOf({ "m.vtk": volume(data) });
  expect(vertices.map((row) => row[4])).toEqual(vertices.map(([id]) => Math.min(9, Math.max(0, (id % 11) - 0.5))));
});
