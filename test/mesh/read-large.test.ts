/** Files of the paper's largest size, whose bytes are made as they are read. */
import { expect, test } from "vitest";
import { options } from "../../functions/mesh/options.ts";
import { readVertexPart } from "../../functions/mesh/parts.ts";
import { readCellPart } from "../../functions/mesh/read/cell-parts.ts";
import { describeInput } from "../../functions/mesh/read/forecast.ts";
import decode from "../../functions/mesh/read/stages/decode.ts";
import scan from "../../functions/mesh/read/stages/scan.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import { splitCells } from "../../lib/mesh/cells/split.ts";
import { memoryTask } from "../support/task.ts";
import { binary } from "./mesh-files.ts";

/** `arrays` are `[attributes, type, length, valueAt]`, and `outline` places their tags. */
function hugeFile(name, arrays, outline) {
  const stretches = [];
  let size = 0;
  const tags = arrays.map(([attributes, type, length, valueAt]) => {
    const [width, offset] = [Number(type.match(/\d+/)[0]) / 8, size];
    stretches.push({ start: size, width: 8, length: 1, type: "UInt64", valueAt: () => width * length });
    stretches.push({ start: size + 8, width, length, type, valueAt });
    size += 8 + width * length;
    return `<DataArray ${attributes} type="${type}" format="appended" offset="${offset}"/>`;
  });
  const head = Buffer.from(`${outline(...tags)}<AppendedData encoding="raw">_`);
  const file = { name, size: head.length + size, bytesRead: 0 };
  file.read = async (from, to) => {
    const bytes = new Uint8Array(Math.min(to, file.size) - from);
    file.bytesRead += bytes.length;
    const place = (piece, at) =>
      bytes.set(piece.subarray(Math.max(0, from - at), from + bytes.length - at), Math.max(0, at - from));
    place(head, 0);
    for (const { start, width, length, type, valueAt } of stretches) {
      const at = head.length + start;
      const [first, end] = [
        Math.max(0, Math.floor((from - at) / width)),
        Math.min(length, Math.ceil((to - at) / width)),
      ];
      if (first < end)
        place(
          binary(
            Array.from({ length: end - first }, (_, i) => valueAt(first + i)),
            type,
          ),
          at + first * width,
        );
    }
    return bytes;
  };
  return file;
}

/** Plans the whole file, and reads the last unit of each kind. */
async function readEnds(file) {
  const input = { name: file.name, size: file.size, argument: 0 };
  const task = memoryTask(
    {},
    {
      options: resolveOptions(options, { compute: ["critical", "TV"], partitionBy: "id" }),
      inputs: async () => [input],
      open: () => file,
    },
  );
  const state = await scan.gather(await scan.plan({}, task), {}, task);
  const items = await decode.plan(state, task);
  expect(file.bytesRead).toBeLessThan(4e6);
  const lastOf = (kind) => {
    const unit = items.findLast((item) => kind in item)[kind];
    const run = unit.runs.at(-1);
    return decode.each({ [kind]: { ...unit, runs: [{ ...run, from: run.to - 2 }] } }, state, task);
  };
  return {
    description: await describeInput(task),
    vertices: await readVertexPart(task.scratch, (await lastOf("vertices")).vertices[0].entry),
    tets: splitCells(await readCellPart((await lastOf("cells")).cells[0], task), { firstId: 0, faceIds: new Map() }),
  };
}

test("a .vtu of 9.7 billion tets is planned from its headings, and its ids are exact", async () => {
  const [points, cells] = [5e9, 9.7e9];
  const file = hugeFile(
    "m.vtu",
    [
      ['Name="f"', "Float64", points, (i) => -i],
      ['NumberOfComponents="3"', "Float64", 3 * points, (i) => i],
      ['Name="connectivity"', "Int64", 4 * cells, (i) => Math.max(0, i - 4 * cells + points)],
      ['Name="offsets"', "Int64", cells, (i) => 4 * i + 4],
      ['Name="types"', "UInt8", cells, () => 10],
    ],
    (field, coordinates, ...rest) =>
      `<VTKFile type="UnstructuredGrid" header_type="UInt64"><UnstructuredGrid><Piece NumberOfPoints="${points}" NumberOfCells="${cells}">
      <PointData>${field}</PointData><Points>${coordinates}</Points><Cells>${rest.join("")}</Cells></Piece></UnstructuredGrid>`,
  );
  const { description, vertices, tets } = await readEnds(file);
  expect(description).toMatchObject({ vertices: points, tets: cells });
  expect([vertices.ids, vertices.points[5], vertices.values[1]]).toEqual([points - 2, 3 * points - 1, 1 - points]);
  expect([tets.cells, ...tets.corners.subarray(4)]).toEqual([
    cells - 2,
    points - 4,
    points - 3,
    points - 2,
    points - 1,
  ]);
});

test("a volume of over 2^32 points ends at its far corner", async () => {
  const [side, extent] = [1700, "0 1699 0 1699 0 1699"];
  const file = hugeFile(
    "m.vti",
    [['Name="f"', "UInt8", side ** 3, (i) => i % 251]],
    (field) =>
      `<VTKFile type="ImageData" header_type="UInt64"><ImageData WholeExtent="${extent}"><Piece Extent="${extent}">
      <PointData>${field}</PointData></Piece></ImageData>`,
  );
  const { description, vertices, tets } = await readEnds(file);
  const last = side ** 3 - 1;
  expect(description).toMatchObject({ vertices: side ** 3, tets: 6 * 1699 ** 3 });
  expect([vertices.ids, ...vertices.points.subarray(3), vertices.values[1]]).toEqual([
    last - 1,
    1699,
    1699,
    1699,
    last % 251,
  ]);
  const corners = tets.corners.slice(-4).sort();
  expect([tets.cells.at(-1), corners[0], corners[3]]).toEqual([1699 ** 3 - 1, last - side ** 2 - side - 1, last]);
});
