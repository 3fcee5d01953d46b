import { describe, expect, test } from "vitest";
import { ParquetWriter } from "../../lib/formats/parquet/write.ts";
import { binary, csv, gmsh, legacy, lines, pvtu, randomMesh, renamed, tetgen, ts, vtu } from "./mesh-files.ts";
import { readMesh } from "./read-mesh.ts";

const mesh = randomMesh(600, 900);
const sparse = renamed(mesh, (id) => 7 * id + 3);

/** Whole, and in parts of 256 rows. */
async function expectMesh(files, expected, names, options = {}) {
  for (const partitionSize of [undefined, 256]) {
    const { vertices, tets, catalog, keys } = await readMesh(files, { partitionSize, ...options }, names);
    expect(JSON.stringify({ vertices, tets })).toBe(JSON.stringify(expected));
    if (partitionSize)
      expect(Math.max(...[...catalog.vertices, ...catalog.tets].map(({ rows }) => rows))).toBeLessThanOrEqual(512);
    expect(keys.length).toBe(catalog.vertices.length + catalog.tets.length + 1);
  }
}

describe("VTK XML", () => {
  const encodings = ["binary", "raw", "base64"].flatMap((format) =>
    [undefined, "ZLib", "LZ4"].flatMap((codec) =>
      [0, 1, 2].map((i) => ({ format, codec, isApart: i > 0, word: i % 2 ? "UInt32" : "UInt64", isBig: i === 2 })),
    ),
  );
  test.each([
    { format: "ascii" },
    { format: "ascii", real: "Float32", id: "UInt16" },
    ...encodings,
    { format: "binary", wraps: true },
    { format: "binary", wraps: true, isApart: true, codec: "ZLib" },
    { format: "base64", wraps: true, codec: "LZ4" },
    { format: "raw", codec: "ZLib", block: 3, real: "Float32", id: "Int16" },
    { format: "binary", codec: "ZLib", block: 1e6, id: "UInt64" },
  ])("%j", (how) => expectMesh({ "m.vtu": vtu(mesh, how) }, mesh));

  test.each(["Int8", "UInt8", "Int16", "UInt16", "Int32", "UInt32", "Int64", "UInt64", "Float32"])(
    "a field of %s",
    async (type) => {
      const extreme = (type[0] === "U" ? 1 : -1) * 2 ** Math.min(52, Number(type.match(/\d+/)[0]) - 1);
      const numbers = mesh.vertices.map(([id]) => (id === 5 ? extreme : id % 100));
      const { vertices } = await readMesh({
        "m.vtu": vtu({ ...mesh, arrays: { f: [numbers, 1, type] } }, { format: "raw" }),
      });
      expect(vertices.map((row) => row[4])).toEqual(numbers);
    },
  );

  test("64-bit integers that outgrow 32 bits in a late block", async () => {
    const numbers = mesh.vertices.map(([id]) => (id === 590 ? 2 ** 32 : id));
    const file = vtu({ ...mesh, arrays: { f: [numbers, 1, "Int64"] } }, { format: "raw", codec: "ZLib" });
    expect((await readMesh({ "m.vtu": file })).vertices.map((row) => row[4])).toEqual(numbers);
  });

  test("text is rounded to its declared type, and may be NaN or infinite", async () => {
    const numbers = mesh.vertices.map(([id]) => ["0.1", "nan", "-inf", "1E+2"][id] ?? 0);
    const { vertices } = await readMesh({ "m.vtu": vtu({ ...mesh, arrays: { f: [numbers, 1, "Float32"] } }) });
    expect(vertices.slice(0, 4).map((row) => row[4])).toEqual([Math.fround(0.1), Number.NaN, -Infinity, 100]);
  });

  test("a volume's points follow its extent, spacing and direction", async () => {
    const field = binary([...Array(12).keys()], "UInt8");
    const file = `<VTKFile type="ImageData"><ImageData Origin="10 0 0" Spacing="1 2 4" Direction="0 -1 0 1 0 0 0 0 1">
      <Piece Extent="1 3 0 1 0 1"><PointData><DataArray type="UInt8" Name="a &amp; b" format="binary">
      ${Buffer.concat([binary([12], "UInt32"), field]).toString("base64")}</DataArray></PointData></Piece></ImageData></VTKFile>`;
    const { vertices, tets, state, assumed } = await readMesh({ "m.vti": file });
    expect(assumed).toEqual([expect.stringMatching(/^The field is a & b.*--field/)]);
    expect((await readMesh({ "misnamed.msh": file }, { field: "a & b" })).assumed).toEqual([]);
    expect([vertices[0], vertices[11], state.field]).toEqual([[0, 10, 1, 0, 0], [11, 8, 3, 4, 11], "a & b"]);
    expect(tets.map(([cell, lowest, , , highest]) => `${cell} ${lowest} ${highest}`)).toEqual([
      ...Array(6).fill("0 0 10"),
      ...Array(6).fill("1 1 11"),
    ]);
  });
});

test.each([{}, { isBinary: true }, { hasOffsets: true }, { hasOffsets: true, isBinary: true }])(
  "legacy VTK %j",
  (how) => expectMesh({ "m.vtk": legacy(mesh, how) }, mesh, undefined, { field: "the value" }),
);

test.each([
  {},
  { isBinary: true },
  { isBinary: true, isBig: true },
  { isOld: true },
  { isOld: true, isBinary: true },
  { isOld: true, isBinary: true, isBig: true, blockSize: 425 },
  { isOld: true, isBinary: true, blockSize: 440 },
])("Gmsh %j, with sparse tags in no order", async (how) => {
  const files = { "m.msh": gmsh(sparse.shuffled, how) };
  await expectMesh(files, sparse.mesh);
  expect((await readMesh(files)).state).toMatchObject({ ignoredCells: 1, pointsRead: 600, field: "value" });
});

test("TetGen, by either name and from 1", async () => {
  const { mesh: fromOne } = renamed(mesh, (id) => id + 1);
  for (const name of ["m.node", "m.ele"]) await expectMesh(tetgen(fromOne), fromOne, [name]);
});

test(".ts, from --index-base", async () => {
  const { vertices, tets } = renamed(mesh, (id) => id + 1).mesh;
  const expected = { vertices, tets: tets.map(([cell, ...corners]) => [cell - 1, ...corners]) };
  await expectMesh({ "m.ts": ts(expected) }, expected, undefined, { indexBase: 1 });
});

describe("tables", () => {
  const huge = renamed(mesh, (id) => 2 ** 53 - 3000 + 3 * id);

  test("CSV with ids up to 2^53, in no order", () => expectMesh(csv(huge.shuffled), huge.mesh, ["v.csv", "t.csv"]));

  test("CSV in parts and without a header, rows counting on from part to part", () => {
    const part = (rows, from, to) =>
      lines(
        rows.slice(from, to).map((row) => row.slice(1)),
        ",",
      );
    const files = {
      ...{ "v0.csv": part(mesh.vertices, 0, 350), "v1.csv": "", "v2.csv": part(mesh.vertices, 350) },
      ...{ "t0.csv": part(mesh.tets, 0, 1), "t1.csv": part(mesh.tets, 1) },
    };
    return expectMesh(files, mesh, [
      ["v0.csv", "v1.csv", "v2.csv"],
      ["t0.csv", "t1.csv"],
    ]);
  });

  test("CSV from a German spreadsheet", () => {
    const german = (text) =>
      `Netz\r\n${text.toUpperCase().replaceAll(",", ";").replaceAll(".", ",").replaceAll("\n", "\r\n")}`;
    const { "v.csv": vertices, "t.csv": tets } = csv(mesh);
    return expectMesh({ "v.csv": german(vertices), "t.csv": german(tets) }, mesh, ["v.csv", "t.csv"], {
      field: "value",
    });
  });

  test("Parquet in row groups", () => {
    const parquet = (rows, names, size) => {
      const writer = new ParquetWriter();
      for (let from = 0; from < rows.length; from += size) {
        const column = (k) => Float64Array.from(rows.slice(from, from + size), (row) => row[k]);
        writer.add(
          names.map((name, k) => ({ name, type: /id|v\d/.test(name) ? "int64" : "float64", values: column(k) })),
        );
      }
      return Buffer.concat(writer.finish());
    };
    const files = {
      "v.parquet": parquet(huge.shuffled.vertices, ["id", "x", "y", "z", "value"], 550),
      "t.parquet": parquet(huge.mesh.tets, ["id", "v0", "v1", "v2", "v3"], 700),
    };
    return expectMesh(files, huge.mesh, Object.keys(files));
  });
});

describe("text as people save it", () => {
  const texts = {
    "m.vtk": legacy(mesh),
    "m.msh": gmsh(mesh),
    "old.msh": gmsh(mesh, { isOld: true }),
    "m.vtu": vtu(mesh),
    "m.ts": ts(mesh),
  };
  test.each(
    Object.entries({
      "CRLF, and no last line break": (text) => text.trimEnd().replaceAll("\n", "\r\n"),
      "tabs and a byte-order mark": (text) => `\ufeff${text.replace(/(?<=\d) (?=[-\d])/g, "\t ")}`,
      "blank lines": (text) => text.replace(/(?<=\d\d ?\n)(?=\d)/g, "\n"),
      "bare carriage returns": (text) => text.replaceAll("\n", "\r"),
      "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    }),
  )("%s", async (_, change) => {
    for (const [name, text] of Object.entries(texts)) await expectMesh({ [name]: change(String(text)) }, mesh);
  });
});

test("long text is counted side by side, and found by its index", async () => {
  const large = randomMesh(9000, 20_000);
  const padded = (text) => String(text).replace(/(?<=\d) (?=[-\d])/g, " ".repeat(12));
  const cases = { "m.vtk": padded(legacy(large)), "m.msh": padded(gmsh(large)), "m.vtu": padded(vtu(large)) };
  for (const [name, file] of Object.entries({
    ...cases,
    "wrapped.vtu": vtu(large, { format: "binary", wraps: true }),
  })) {
    const { vertices, tets, tasks } = await readMesh({ [name]: file }, { partitionSize: 5000, weld: false });
    expect(JSON.stringify({ vertices, tets }) === JSON.stringify(large), name).toBe(true);
    if (name in cases) expect(tasks.scan).toBeGreaterThan(4);
  }
});

describe("welding", () => {
  /** Each piece has its own copy of the points that it uses. */
  const pieces = [0, 1, 2].map((piece) => {
    const tets = mesh.tets.slice(300 * piece, 300 * piece + 300);
    const used = [...new Set(tets.flatMap((row) => row.slice(1)))];
    return {
      used,
      vertices: used.map((id) => mesh.vertices[id]),
      tets: tets.map(([cell, ...ids]) => [cell, ...ids.map((id) => used.indexOf(id))]),
    };
  });

  test.each([undefined, 256])("pieces share the lowest id of each point, in parts of %s", async (partitionSize) => {
    const files = {
      "m.pvtu": pvtu(["p/0.vtu", "empty.vtu", "./p/1.vtu", "p\\2.vtu"]),
      "empty.vtu": vtu({ vertices: [], tets: [] }),
      ...Object.fromEntries(
        pieces.map((piece, i) => [`p/${i}.vtu`, vtu(piece, { format: ["ascii", "raw", "binary"][i] })]),
      ),
    };
    const original = pieces.flatMap(({ used }) => used);
    const { tets, state } = await readMesh(files, { partitionSize });
    expect(tets).toEqual(
      mesh.tets.map(([cell, ...ids]) => [cell, ...ids.map((id) => original.indexOf(id)).sort((a, b) => a - b)]),
    );
    expect(state.pointsRead).toBe(original.length);
  });

  test("−0 is 0, and nothing is welded unless asked", async () => {
    const file = "6 1\n0 0 0 1\n1 0 0 1\n0 1 0 1\n0 0 1 1\n-0 0 -0.0 2\n1e-300 0 1 1\n4 1 2 5\n";
    expect((await readMesh({ "m.ts": file }, { weld: true })).tets).toEqual([[0, 0, 1, 2, 5]]);
    expect((await readMesh({ "m.ts": file })).tets).toEqual([[0, 1, 2, 4, 5]]);
  });
});

describe("the field", () => {
  const small = randomMesh(4, 1);
  const file = vtu({
    ...small,
    arrays: { u: [[3, 4, 12, ...Array(9).fill(0)], 3], x: [[7, 0, 0, 0]], "a:1": [[9, 0, 0, 0]] },
  });
  test.each([
    ["u", 13],
    ["u:1", 4],
    ["x", 7],
    ["y", small.vertices[0][2]],
    ["a:1", 9],
  ])("--field %s", async (field, value) => {
    expect((await readMesh({ "m.vtu": file }, { field })).vertices[0][4]).toBe(value);
  });

  test("relations need none", async () => {
    const { vertices, state } = await readMesh({ "m.vtu": file }, { compute: ["VT"] });
    expect([state.field, vertices[0][4]]).toEqual([null, 0]);
  });
});
