import { expect, test } from "vitest";
import { extract } from "../../../lib/fit/read/extract.ts";
import { periodOf } from "../../../lib/fit/read/layout.ts";
import { spansOf, spansOfBox } from "../../../lib/fit/read/pieces.ts";
import { boxAt, boxCounts, planTiling, tileReads } from "../../../lib/fit/read/tiles.ts";
import { Random } from "../../../lib/random.ts";
import { indices } from "./support.ts";

const PLAIN = { fills: [], wrap: 0, scale: 1, offset: 0 };
const code = (index) => index.reduce((sum, i) => 100 * sum + i, 0);

/** An array whose values spell their indices. Huge values make gaps too wide to read through. */
function randomArray(random) {
  const shape = Array.from({ length: 1 + random.below(4) }, () => 1 + random.below(7));
  const start = shape.map((length) => (random.below(2) ? 0 : random.below(length)));
  const lengths = shape.map(
    (length, axis) => length - start[axis] - (random.below(2) ? 0 : random.below(length - start[axis])),
  );
  const order = shape
    .map((_, axis) => [random.below(100), axis])
    .sort((a, b) => a[0] - b[0])
    .map(([, axis]) => axis);
  const split = random.below(shape.length + 1);
  const kind = random.below(3);
  const chunkShape = kind === 0 ? shape.map((length) => 1 + random.below(length + 1)) : undefined;
  const stored =
    kind === 1 ? indices(shape.toReversed()).map((index) => code(index.reverse())) : indices(shape).map(code);
  const storage = {
    chunkShape,
    read: async (first, count) => Float64Array.from(stored.slice(first, first + count)),
    async readChunks(positions, _, use) {
      expect(new Set(positions.map(String)).size).toBe(positions.length);
      for (const [i, position] of positions.entries()) {
        use(
          i,
          Float64Array.from(
            indices(
              chunkShape,
              position.map((at, axis) => at * chunkShape[axis]),
            ),
            code,
          ),
        );
      }
    },
  };
  const valueBytes = [8, 2 ** 12, 2 ** 20][random.below(3)];
  const axes = { runAxes: order.slice(0, split), gridAxes: order.slice(split) };
  return {
    storage,
    packing: PLAIN,
    layout: { shape, start, lengths, chunkShape, fortranOrder: kind === 1, valueBytes, ...axes },
  };
}

const sideIndices = ({ lengths, start }, axes) =>
  indices(
    axes.map((axis) => lengths[axis]),
    axes.map((axis) => start[axis]),
  );
const somePoints = (random, count) =>
  Float64Array.from(Array(count).keys()).filter((point) => point === 0 || random.below(4) > 0);

test("any runs of any points are found, in any order of axes, selection and storage", async () => {
  const random = new Random(1);
  for (let trial = 0; trial < 600; trial++) {
    const array = randomArray(random);
    const { runAxes, gridAxes } = array.layout;
    const [allRuns, allPoints] = [sideIndices(array.layout, runAxes), sideIndices(array.layout, gridAxes)];
    const start = random.below(allRuns.length);
    const runs = 1 + random.below(allRuns.length - start);
    const points = somePoints(random, allPoints.length);
    const values = new Float64Array(runs * points.length).fill(-1);
    const wanted = { runs: { start, end: start + runs }, points: spansOf(points) };
    await extract(array, wanted, { values, runs, pointStride: runs, runStride: 1 }, 4);
    const expected = [...points].flatMap((point) =>
      allRuns.slice(start, start + runs).map((run) => {
        const index = [];
        for (const [i, axis] of [...runAxes, ...gridAxes].entries()) index[axis] = [...run, ...allPoints[point]][i];
        return code(index);
      }),
    );
    expect([...values], JSON.stringify(array.layout)).toEqual(expected);
  }
});

test("tiles cover every run and point once, cut no chunk of the grid, and give back any points", () => {
  const random = new Random(2);
  for (let trial = 0; trial < 400; trial++) {
    const { layout } = randomArray(random);
    const file = { runs: sideIndices(layout, layout.runAxes).length, period: periodOf(layout, layout.runAxes) };
    const tiling = planTiling(layout, [file, file, file], 1 + random.below(200), 1 + random.below(20));
    expect(tiling.runEdges.every((edge, i) => i === 0 || edge > tiling.runEdges[i - 1])).toBe(true);
    expect([tiling.runEdges[0], tiling.runEdges.at(-1)]).toEqual([0, 3 * file.runs]);
    const boxes = indices(boxCounts(tiling)).map((_, box) => {
      const { from, lengths } = boxAt(tiling, box);
      for (const [i, axis] of layout.gridAxes.entries()) {
        if (from[i] > 0) expect((layout.start[axis] + from[i]) % (layout.chunkShape?.[axis] ?? 1)).toBe(0);
      }
      return spansOfBox(tiling.grid, from, lengths).flatMap(({ start, end }) => indices([end - start], [start]).flat());
    });
    const count = sideIndices(layout, layout.gridAxes).length;
    expect(boxes.flat().sort((a, b) => a - b)).toEqual([...Array(count).keys()]);
    const points = somePoints(random, count);
    const found = [];
    for (const { box, low, high, pieces } of tileReads(tiling, spansOf(points), layout.valueBytes)) {
      const read = boxes[box].slice(low, high);
      for (const { offset, at, count } of pieces)
        for (let i = 0; i < count; i++) found[at + i] = read[offset - low + i];
    }
    expect(found).toEqual([...points]);
  }
});
