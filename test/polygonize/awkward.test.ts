import { describe, expect, test } from "vitest";
import { InputError } from "../../lib/errors.ts";
import { assertFollows, assertNoded, assertSubdivision } from "./oracle.ts";
import { box, line, many } from "./shapes.ts";
import { ALL_TABLES, runTopology } from "./topology.ts";

const FACES = { tables: ["faces"] };
const square = box(0, 0, 4, 4);

describe.each([undefined, 1])("with --snap 0 and --partition-size %s", (partitionSize) => {
  test.each([
    [
      "a segment twice, and backwards",
      [square, line(0, 0, 4, 0), line(4, 0, 0, 0)],
      { segments: 6, edges: 4, faces: 1 },
    ],
    ["a T-junction", [square, line(2, 0, 2, 4)], { vertices: 6, edges: 7, faces: 2, area: 16 }],
    ["a partial overlap", [square, line(2, 0, 6, 0)], { edges: 6, faces: 1, dangles: 1 }],
    ["a bow tie", [line(0, 0, 2, 2, 2, 0, 0, 2, 0, 0)], { vertices: 5, faces: 2, area: 2 }],
    ["an end that misses by 1e-9", [line(0, 0, 4, 0, 4, 4, 0, 1e-9)], { faces: 0, dangles: 3 }],
    ["a line there and back", [line(0, 0, 1, 1, 0, 0)], { segments: 2, edges: 1, faces: 0 }],
    [
      "an island in a lake in an island",
      many(4, (i) => box(i, i, 9 - 2 * i, 9 - 2 * i)),
      { faces: 4, holes: 3, area: 81 },
    ],
    ["holes that touch each other", [box(0, 0, 4, 4), box(1, 1, 1, 1), box(2, 2, 1, 1)], { faces: 3, holes: 2 }],
    ["a hole that touches its shell", [square, line(0, 0, 2, 1, 1, 2, 0, 0)], { faces: 2, holes: 1 }],
    ["a hole on a cut path", [square, box(2, 2, 1, 1), line(0, 0, 1, 2, 2, 2)], { faces: 2, holes: 1, cutEdges: 2 }],
    [
      "three lines through a point that no double is",
      [line(0, 0, 1, 1), line(0, 1, 0.5, 0), line(1, 0, 0, 0.5)],
      { vertices: 7 },
    ],
    ["a tiny face far away", [square, box(1e9, 1e9, 2 ** -22, 2 ** -22)], { faces: 2, area: 16 + 2 ** -44 }],
    ["edges 1e-16 radians apart", [line(0, 0, 1, 1e-16, 1, 2e-16, 0, 0), line(0, 0, 1, 0, 1, 1e-16)], { faces: 2 }],
  ])("%s", async (_name, features, expected) => {
    const result = await runTopology(features, { partitionSize, snap: 0 });
    expect(result.summary).toMatchObject(expected);
    assertSubdivision(result, features);
  });
});

test.each(["split", "check", "none"])(
  "a shared border is one edge with --noding %s, of its first source",
  async (noding) => {
    const { edges, faces, labels } = await runTopology([{ rings: [box(1, 0, 1, 1)] }, { rings: [box(0, 0, 1, 1)] }], {
      noding,
    });
    const [left, right] = faces.map((face) => face.face_id);
    const shared = edges.filter((edge) => edge.geometry.every(([x]) => x === 1));
    expect(shared).toMatchObject([{ left_face: left, right_face: right, source_row: 0 }]);
    expect(labels).toMatchObject([
      { face_id: left, source_row: 1 },
      { face_id: right, source_row: 0 },
    ]);
  },
);

test("--grid closes a gap, and gives the doubles that decimals name", async () => {
  const { faces } = await runTopology([line(0.3, 0, 4.1, 0, 4.1, 0.7, 0.3, 1e-9)], { grid: 0.1 });
  expect(faces.map((face) => face.geometry)).toEqual([[line(0.3, 0, 4.1, 0, 4.1, 0.7, 0.3, 0)]]);
});

test("--noding check names the point and both features", async () => {
  const check = (...features) => runTopology([box(8, 8, 1, 1), ...features], { noding: "check" });
  await expect(check(line(0, 0, 2, 2), line(0, 2, 2, 0))).rejects.toThrow("lines.csv: row 1 crosses row 2 at (1, 1)");
  await expect(check(line(0, 0, 2, 2), line(1, 1, 3, 3))).rejects.toThrow(/row . touches row . at \((1, 1|2, 2)\)/);
  await expect(check(line(0, 0, 2, 2, 2, 0, 0, 2))).rejects.toThrow("row 1 crosses itself");
});

test.each([
  [[], {}, /no lines/],
  [[line(0, 0, 0.1, 0)], { grid: 1 }, /one cell of --grid 1/],
])("no edges give one empty part in each table, and a warning", async (features, options, warning) => {
  const { files, warnings, summary, ...tables } = await runTopology(features, options);
  expect([...files.keys()]).toEqual(ALL_TABLES.map((table) => `${table}/part-000000-000000.parquet`));
  expect(ALL_TABLES.flatMap((table) => tables[table])).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(warning)]);
  expect(summary.rounds).toEqual([{ level: 0, partitions: 0, faces: 0, remaining: 0 }]);
});

test.each([
  [box(0, 0, 1e200, 1), {}, /largest coordinate is 1e\+200/],
  [box(0, 0, 1e-200, 1e-200), {}, /largest coordinate is 1e-200/],
  [box(5e6, 0, 1, 1), { grid: 1e-9 }, /--grid: .* Use from 0.000001 /],
])("what doubles cannot hold is refused", async (feature, options, message) => {
  const run = runTopology([feature], options);
  await expect(run).rejects.toThrow(InputError);
  await expect(run).rejects.toThrow(message);
});

test("a face so small that its area underflows is kept", async () => {
  expect((await runTopology([box(0, 0, 1e-200, 1e-200), box(1, 1, 1, 1)], { ...FACES, snap: 0 })).faces).toHaveLength(
    2,
  );
});

test("a knot that cutting cannot undo is snapped, and vertices elsewhere stay", async () => {
  const far = box(0.1, 3.3, 0.7, 0.7);
  const knot = many(25, (i) =>
    [1, -0.3 - i / 41].map((r) => [1.1 + r * Math.cos(0.4 + i * 4e-9), 1.3 + r * Math.sin(0.4 + i * 4e-9)]),
  );
  const result = await runTopology([far, ...knot], { partitionSize: 4, snap: 0 });
  expect(result.state.pass).toBeGreaterThan(5);
  assertNoded(result.edges.map((edge) => edge.geometry));
  assertFollows(result, [far, ...knot], 4e-11);
  expect(result.faces.map((face) => face.geometry)).toContainEqual([far]);
});

describe("long things need no recursion, and no round for each segment", () => {
  const count = 100_000;
  const options = { ...FACES, partitionSize: 2000 };
  const zigzag = many(count + 1, (i) => [i, i & 1]);
  const circle = many(count, (i) => [Math.cos((2 * Math.PI * i) / count), Math.sin((2 * Math.PI * i) / count)]);

  test.each([
    ["a dangle", [box(-1, -1, 1, 1), zigzag], { dangles: count, cutEdges: 0 }],
    ["a cut path", [box(-1, -1, 1, 1), zigzag, box(count, 0, 1, 1)], { dangles: 0, cutEdges: count }],
    ["a ring", [[...circle, circle[0]]], { faces: 1, edges: count }],
    ["spokes of one hub", circle.filter((_, i) => i % 5 === 0).map((end) => [[0, 0], end]), { dangles: count / 5 }],
    [
      "a row of holes",
      [box(-1, -1, 2e4 + 1, 3), ...many(1e4, (i) => box(2 * i, 0, 1, 1))],
      { faces: 1e4 + 1, holes: 1e4 },
    ],
  ])("%s", async (_name, features, expected) => {
    const { summary } = await runTopology(features, options);
    expect(summary).toMatchObject(expected);
    expect(summary.rounds.length).toBeLessThan(7);
  });
});
