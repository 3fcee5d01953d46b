/** Writes one mesh of tets in every format, sharing no code with the readers. */
import { deflateSync } from "node:zlib";
import { Random } from "../../lib/random.ts";

/** Rows as `readMesh` returns them. The coordinates and values are exact in float32. */
export function randomMesh(points, tets, seed = 1) {
  const random = new Random(seed);
  const real = () => (random.below(2 ** 20) - 2 ** 19) / 64;
  return {
    vertices: Array.from({ length: points }, (_, id) => [id, real(), real(), real(), real()]),
    tets: Array.from({ length: tets }, (_, cell) => [cell, ...random.sample(points, 4)]),
  };
}

const coordinates = ({ vertices }) => vertices.flatMap((row) => row.slice(1, 4));
const values = ({ vertices }) => vertices.map((row) => row[4]);
const corners = ({ tets }) => tets.flatMap((row) => row.slice(1));
export const lines = (rows, delimiter = " ") => rows.map((row) => `${row.join(delimiter)}\n`).join("");
const join = (pieces) => Buffer.concat(pieces.flat(9).map((piece) => Buffer.from(piece)));

/** `type` is one of VTK's, such as `UInt16`. */
export function binary(numbers, type, isBig = false) {
  const size = Number(type.match(/\d+/)[0]) / 8;
  const view = new DataView(new ArrayBuffer(size * numbers.length));
  const isWide = type.endsWith("Int64");
  const set = `set${isWide ? "Big" : ""}${type.replace("UInt", "Uint")}`;
  for (const [i, number] of numbers.entries()) view[set](size * i, isWide ? BigInt(number) : number, !isBig);
  return Buffer.from(view.buffer);
}

/** LZ4 of literals alone. */
function lz4(bytes) {
  const more =
    bytes.length < 15 ? [] : [...Array(Math.floor((bytes.length - 15) / 255)).fill(255), (bytes.length - 15) % 255];
  return Buffer.concat([Buffer.from([Math.min(15, bytes.length) << 4, ...more]), bytes]);
}

/** `format` is ascii, binary, raw or base64, the last two appended. `arrays` are further point arrays. */
export function vtu(mesh, how = {}) {
  const {
    format = "ascii",
    codec,
    word = "UInt32",
    isBig,
    isApart,
    wraps,
    block = 1000,
    real = "Float64",
    id = "Int64",
  } = how;
  const appended = [];
  const base64 = (bytes) => bytes.toString("base64").replace(wraps ? /.{1,76}/g : /$^/, "$&\r\n");
  const array = (name, type, numbers, width = 1) => {
    const open = `<DataArray type="${type}" Name="${name}" NumberOfComponents="${width}"`;
    if (format === "ascii")
      return `${open} format="ascii">${numbers.join(" ").replace(/(\S+ ){6}/g, "$&\n")}</DataArray>`;
    const bytes = binary(numbers, type, isBig);
    const starts = Array.from({ length: Math.ceil(bytes.length / block) }, (_, i) => i * block);
    const blocks = codec
      ? starts.map((at) => (codec === "ZLib" ? deflateSync : lz4)(bytes.subarray(at, at + block)))
      : [bytes];
    const words = codec
      ? [blocks.length, block, bytes.length % block, ...blocks.map(({ length }) => length)]
      : [bytes.length];
    const [header, data] = [binary(words, word, isBig), Buffer.concat(blocks)];
    const text = isApart ? base64(header) + base64(data) : base64(Buffer.concat([header, data]));
    if (format === "binary") return `${open} format="binary">\n  ${text}\n</DataArray>`;
    const offset = appended.reduce((sum, { length }) => sum + length, 0);
    appended.push(format === "raw" ? Buffer.concat([header, data]) : text);
    return `${open} format="appended" offset="${offset}"/>`;
  };
  const { cells = mesh.tets.map(([, ...nodes]) => [10, ...nodes]), arrays = { value: [values(mesh)] } } = mesh;
  let end = 0;
  const offsets = cells.map((cell) => {
    end += cell.length - 1;
    return end;
  });
  const head = `<?xml version="1.0"?>\n<!-- <Piece> isn't here -->
<VTKFile type="UnstructuredGrid" byte_order="${isBig ? "Big" : "Little"}Endian" header_type="${word}"${codec ? ` compressor="vtk${codec}DataCompressor"` : ""}>
<UnstructuredGrid><Piece NumberOfPoints="${mesh.vertices.length}" NumberOfCells='${cells.length}'>
<PointData>${Object.entries(arrays)
    .map(([name, [numbers, width, type = real]]) => array(name, type, numbers, width))
    .join("")}</PointData>
<CellData>${array(
    "region",
    "UInt8",
    cells.map(() => 1),
  )}</CellData>
<Points>${array("Points", real, coordinates(mesh), 3)}</Points>
<Cells>${array(
    "connectivity",
    id,
    cells.flatMap((cell) => cell.slice(1)),
  )}${array("offsets", id, offsets)}
${array(
  "types",
  "UInt8",
  cells.map(([type]) => type),
)}</Cells></Piece></UnstructuredGrid>`;
  const tail = appended.length > 0 ? [`<AppendedData encoding="${format}">\n _`, appended, "\n</AppendedData>"] : [];
  return join([head, tail, "</VTKFile>\n"]);
}

export const pvtu = (sources) =>
  `<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>${sources.map((source) => `<Piece Source="${source}"/>`).join("")}</PUnstructuredGrid></VTKFile>`;

export function legacy(mesh, { isBinary, hasOffsets } = {}) {
  const run = (numbers, type) => [
    isBinary ? binary(numbers, type, true) : numbers.join(" ").replace(/(\S+ ){9}/g, "$&\n"),
    "\n",
  ];
  const [points, count] = [mesh.vertices.length, mesh.tets.length];
  const cells = hasOffsets
    ? [
        [
          `CELLS ${count + 1} ${4 * count}\nOFFSETS vtktypeint64\n`,
          run([0, ...mesh.tets.map((_, i) => 4 * i + 4)], "Int64"),
        ],
        ["CONNECTIVITY vtktypeint64\n", run(corners(mesh), "Int64")],
      ]
    : [
        `CELLS ${count} ${5 * count}\n`,
        run(
          mesh.tets.flatMap(([, ...nodes]) => [4, ...nodes]),
          "Int32",
        ),
      ];
  return join([
    `# vtk DataFile Version ${hasOffsets ? "5.1" : "3.0"}\n\n${isBinary ? "BINARY" : "ASCII"}\nDATASET UNSTRUCTURED_GRID\n`,
    [
      "FIELD FieldData 2\nTIME 1 1 double\n",
      run([0.5], "Float64"),
      "Notes 1 1 string\n",
      isBinary ? Buffer.from([0xc2, 104, 105, 10]) : "hi\n",
    ],
    [
      `POINTS ${points} float\n`,
      run(coordinates(mesh), "Float32"),
      "METADATA\nINFORMATION 1\nNAME A LOCATION B\nDATA 2 0 1\n\n",
    ],
    [
      cells,
      `\nCELL_TYPES ${count}\n`,
      run(
        mesh.tets.map(() => 10),
        "Int32",
      ),
    ],
    [
      `CELL_DATA ${count}\nVECTORS flux float\n`,
      run(
        mesh.tets.flatMap(() => [1, 2, 3]),
        "Float32",
      ),
    ],
    [`POINT_DATA ${points}\nSCALARS the%20value double\nLOOKUP_TABLE default\n`, run(values(mesh), "Float64")],
  ]);
}

/** It adds a triangle, and an earlier time step. The values come in reverse order. */
export function gmsh({ vertices, tets }, { isOld, isBinary, isBig, blockSize = 1 } = {}) {
  const numbers = (list, type) => (isBinary ? binary(list, type, isBig) : `${list.join(" ")}\n`);
  const tagged = ([tag, ...reals]) =>
    isBinary ? [numbers([tag], "Int32"), numbers(reals, "Float64")] : lines([[tag, ...reals]]);
  const section = (name, ...body) => [`$${name}\n`, body, `${isBinary ? "\n" : ""}$End${name}\n`];
  const chunks = (rows, size) =>
    Array.from({ length: Math.ceil(rows.length / size) }, (_, i) => rows.slice(i * size, (i + 1) * size));
  const blocks = [
    [2, [[999_999, ...tets[0].slice(2)]]],
    ...chunks(tets, isOld ? blockSize : 400).map((rows) => [4, rows]),
  ];
  const nodeBlock = (rows, i) => [
    [numbers([2, i, i % 2], "Int32"), numbers([rows.length], "UInt64"), rows.map(([tag]) => numbers([tag], "UInt64"))],
    rows.map((row) => numbers([...row.slice(1, 4), ...(i % 2 ? [0.5, 0.5] : [])], "Float64")),
  ];
  const oldBlock = ([type, rows]) =>
    isBinary
      ? numbers([type, rows.length, 2, ...rows.flatMap(([tag, ...nodes]) => [tag, 7, 8, ...nodes])], "Int32")
      : lines(rows.map(([tag, ...nodes]) => [tag, type, 2, 7, 8, ...nodes]));
  const newBlock = ([type, rows]) => [
    numbers([3, 1, type], "Int32"),
    numbers([rows.length], "UInt64"),
    rows.map((row) => numbers(row, "UInt64")),
  ];
  const nodeBlocks = chunks(vertices, 150);
  const step = (number) =>
    section(
      "NodeData",
      `1\n"value"\n1\n0.5\n3\n${number}\n1\n${vertices.length}\n`,
      vertices.toReversed().map((row) => tagged([row[0], number ? row[4] : 0])),
    );
  return join([
    section("MeshFormat", `${isOld ? 2.2 : 4.1} ${isBinary ? 1 : 0} 8\n`, isBinary ? numbers([1], "Int32") : ""),
    '$PhysicalNames\n1\n3 7 "costs $5 <each>"\n$EndPhysicalNames\n',
    isOld
      ? section(
          "Nodes",
          `${vertices.length}\n`,
          vertices.map((row) => tagged(row.slice(0, 4))),
        )
      : section("Nodes", numbers([nodeBlocks.length, vertices.length, 0, 0], "UInt64"), nodeBlocks.map(nodeBlock)),
    isOld
      ? section("Elements", `${tets.length + 1}\n`, blocks.map(oldBlock))
      : section("Elements", numbers([blocks.length, tets.length + 1, 0, 0], "UInt64"), blocks.map(newBlock)),
    [step(0), step(1)],
  ]);
}

export const ts = ({ vertices, tets }) =>
  lines([[vertices.length, tets.length], ...[...vertices, ...tets].map((row) => row.slice(1))]);

export const tetgen = ({ vertices, tets }) => ({
  "m.node": `# points\n${vertices.length} 3 1 1\n${lines(vertices.map((row) => [...row, 1, "# marked"]))}`,
  "m.ele": `${tets.length}  4  1\n${lines(tets.map((row) => ["", ...row, 5]))}# made by a test`,
});

export const csv = ({ vertices, tets }) => ({
  "v.csv": `id,x,y,z,value\n${lines(vertices, ",")}`,
  "t.csv": `id,v0,v1,v2,v3\n${lines(tets, ",")}`,
});

/** The mesh with other ids, which keep their order, and its vertices listed in no order. */
export function renamed({ vertices, tets }, idOf) {
  const mesh = {
    vertices: vertices.map(([id, ...rest]) => [idOf(id), ...rest]),
    tets: tets.map((row) => row.map(idOf)),
  };
  const random = new Random(5);
  const keyed = mesh.vertices.map((row) => [random.uniform(), row]).sort(([a], [b]) => a - b);
  return { mesh, shuffled: { ...mesh, vertices: keyed.map(([, row]) => row) } };
}
