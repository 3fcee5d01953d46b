/** Snapping, near misses and slivers, on inputs whose answer is known. */
import { describe, expect, test } from "vitest";
import { box, line, many } from "./shapes.ts";
import { runTopology } from "./topology.ts";

const square = box(0, 0, 10, 10);
const pointsOf = ({ vertices }) => vertices.map(({ geometry }) => geometry.join(" "));

describe.each([undefined, 1, 3])("with --partition-size %s", (partitionSize) => {
  const run = (features, options) => runTopology(features, { partitionSize, ...options });

  test.each([
    ["falls short goes to the line", [line(4, 0, 4, 9.75)], { faces: 2, dangles: 0 }, "4 10"],
    ["overshoots comes back", [line(4, 0, 4, 10.25)], { faces: 2, dangles: 0 }, "4 10"],
    ["is near a vertex prefers that", [line(4, 0, 9.75, 9.875)], { faces: 2, vertices: 5 }, "10 10"],
    [
      "meets another free end goes to the lesser",
      [line(0, 5, 4, 5), line(4.25, 5.25, 10, 5)],
      { faces: 2, vertices: 7 },
      "4 5",
    ],
    ["follows its leader", [line(2, 0, 4, 9.75), line(6, 0, 4.25, 9.625)], { faces: 3, dangles: 0 }, "4 10"],
    ["is too far stays", [line(4, 0, 4, 9.25)], { faces: 1, dangles: 1 }, "4 9.25"],
    ["is near only its own line stays", [line(4, 0, 4, 5, 4.25, 5, 4.25, 4.75)], { dangles: 3 }, "4.25 4.75"],
  ])("an end that %s", async (_, lines, expected, point) => {
    const result = await run([square, ...lines], { snap: 0.5 });
    expect(result.summary).toMatchObject(expected);
    expect(pointsOf(result)).toContain(point);
  });

  test.each([Number, (value) => Number(value.toFixed(3))])("lots along a slanting street all close", async (save) => {
    const at = (along, across) => [5e5 + 0.8 * along - 0.61 * across, 5e6 + 0.61 * along + 0.8 * across].map(save);
    const sides = many(11, (i) => [at(17.3 * (i + 1), 0), at(17.3 * (i + 1), 40)]);
    const features = [[at(0, 0), at(211, 0), at(211, 40), at(0, 40), at(0, 0)], ...sides];
    expect((await run(features)).summary).toMatchObject({ faces: 12, dangles: 0, snap: 0.02 });
    expect((await run(features, { snap: 0 })).summary.faces).toBeLessThan(12);
  });

  test("vertices that differ by rounding are one", async () => {
    const result = await run([{ rings: [box(0, 0, 0.3, 1)] }, { rings: [box(0.1 + 0.2, 0, 1, 1)] }]);
    expect(result.summary).toMatchObject({ faces: 2, vertices: 6, edges: 7 });
    expect(pointsOf(result)).toContain("0.3 1");
  });

  test("a star of lines has one centre", async () => {
    const star = many(60, (i) =>
      [9.7, -5.3].map((reach) => [20.1 + reach * Math.cos(i / 20), 30.3 + reach * Math.sin(i / 20)]),
    );
    expect((await run(star)).summary).toMatchObject({ vertices: 121, edges: 120, faces: 0 });
  });

  test("a near miss names its gap and both features, and the --snap in the warning joins it", async () => {
    const features = [square, line(4, 0, 4, 9.9375), line(6, 0, 6, 9)];
    const { near_misses, warnings } = await run(features, { tables: ["near_misses"] });
    expect(near_misses).toEqual([
      { geometry: [4, 9.9375], distance: 0.0625, source_file: 0, source_row: 1, other_file: 0, other_row: 0 },
    ]);
    const snap = Number(/--snap (\S+) joins/.exec(warnings.join())[1]);
    expect((await run(features, { snap })).summary).toMatchObject({ faces: 2, nearMisses: 0 });
  });

  const polygons = (...boxes) => boxes.map((sides) => ({ rings: [box(...sides)] }));
  const areasByRow = ({ faces, labels }) =>
    Object.fromEntries(
      labels.map((label) => [label.source_row, faces.find((face) => face.face_id === label.face_id).area]),
    );

  test.each([
    [
      "goes to its longest border",
      [
        [0, 0, 4, 3],
        [4, 0, 1, 4],
        [5, 0, 4, 4],
      ],
      5,
      { 0: 12, 2: 20 },
    ],
    [
      "goes to the lower id on a tie",
      [
        [0, 0, 4, 4],
        [4, 0, 1, 4],
        [5, 0, 4, 4],
      ],
      5,
      { 0: 20, 2: 16 },
    ],
    [
      "stays if it has just that area",
      [
        [0, 0, 4, 4],
        [4, 0, 1, 4],
      ],
      4,
      { 0: 16, 1: 4 },
    ],
    [
      "stays if it has no neighbour",
      [
        [0, 0, 1, 1],
        [5, 0, 4, 4],
      ],
      5,
      { 0: 1, 1: 16 },
    ],
    [
      "stops once its group is large enough",
      [
        [0, 0, 1, 4],
        [1, 0, 2, 4],
        [3, 0, 9, 2],
      ],
      10,
      { 1: 12, 2: 18 },
    ],
    [
      "goes on while its group is small",
      [
        [0, 0, 1, 4],
        [1, 0, 2, 4],
        [3, 0, 9, 2],
      ],
      13,
      { 2: 30 },
    ],
  ])("a sliver %s", async (_, boxes, minArea, expected) => {
    expect(areasByRow(await run(polygons(...boxes), { minArea }))).toEqual(expected);
  });
});
