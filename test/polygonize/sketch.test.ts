import { expect, test } from "vitest";
import { ROUND_MASK, SHAPE } from "../../lib/polygonize/preview/data.ts";
import { paintRuns } from "../../lib/polygonize/preview/pixels.ts";
import { WHOLE_REACH } from "../../lib/polygonize/preview/shapes.ts";
import { mergeSketches, sketchScene } from "../../lib/polygonize/sketch.ts";

/** A face is a list of rings, and a ring a list of x and y. */
function facesOf(faces, round = 0) {
  const starts = (counts) =>
    Uint32Array.from([0, ...counts].map((count, i, all) => (all[i] = count + (all[i - 1] ?? 0))));
  return {
    ids: Float64Array.from(faces.keys()),
    rounds: new Uint8Array(faces.length).fill(round),
    areas: new Float64Array(faces.length).fill(10),
    faceStarts: starts(faces.map((rings) => rings.length)),
    ringStarts: starts(faces.flat().map((ring) => ring.length / 2)),
    xy: Float64Array.from(faces.flat(2)),
  };
}
const square = (x, y, side) => [x, y, x + side, y, x + side, y + side, x, y + side];
const frame = { bounds: [0, 0, 1200, 800], focus: [600, 400], segments: 1000 };

test("a pixel takes the round of the face over its centre", () => {
  const holed = sketchScene({ faces: facesOf([[[0, 0, 1200, 0, 0, 800], square(100, 100, 50)]], 2) }, frame);
  const plug = sketchScene({ faces: facesOf([[square(100, 100, 50)]]) }, frame);
  const { runs, pixels } = mergeSketches([holed, plug]);
  const wrong = paintRuns(runs, pixels).findIndex((pixel, at) => {
    const [x, y] = [(at % 1200) + 0.5, Math.floor(at / 1200) + 0.5];
    const isPlug = x > 100 && x < 150 && y > 100 && y < 150;
    return (pixel & ROUND_MASK) !== (isPlug ? 1 : 2 * x + 3 * y < 2400 ? 3 : 0);
  });
  expect([pixels, wrong]).toEqual([960_000, -1]);
});

test("a crowded result keeps every shape near the focus, within a bounded size, in any order of merging", () => {
  const large = { ...frame, segments: 200_000 };
  const strip = (row) => Array.from({ length: 200 }, (_, i) => [square(580 + 0.2 * i, 380 + 0.2 * row, 0.2)]);
  const sketches = Array.from({ length: 200 }, (_, row) => sketchScene({ faces: facesOf(strip(row)) }, large));
  const { detail, areas } = mergeSketches(sketches);
  expect(mergeSketches([mergeSketches(sketches.slice(0, 90)), mergeSketches(sketches.slice(90))]).detail).toEqual(
    detail,
  );
  expect([...areas.values()]).toEqual([40_000]);
  expect(detail.words.length).toBeLessThanOrEqual(detail.budget);
  const side = 2 * (Math.floor((detail.reach * 1800) / WHOLE_REACH / 0.2) + 1);
  expect(detail.words.length / detail.words[SHAPE.size]).toBe(side ** 2);
});
