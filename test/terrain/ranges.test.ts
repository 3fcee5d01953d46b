import fc from "fast-check";
import { expect, test } from "vitest";
import { mergeRanges } from "../../lib/terrain/ranges.ts";

const single = (cell: number) => ({ startX: cell % 8, endX: cell % 8, startY: cell >> 3, endY: cell >> 3 });

test("rectangles list exactly the tiles, and do not depend on how those were grouped", () => {
  const cells = fc.shuffledSubarray(Array.from({ length: 64 }, (_, cell) => cell));
  const property = fc.property(cells, fc.nat(64), (chosen, cut) => {
    const merged = mergeRanges(chosen.map(single));
    for (let cell = 0; cell < 64; cell++) {
      const { startX: x, startY: y } = single(cell);
      const holders = merged.filter((r) => r.startX <= x && x <= r.endX && r.startY <= y && y <= r.endY);
      expect(holders.length).toBe(Number(chosen.includes(cell)));
    }
    const parts = [chosen.slice(0, cut), chosen.slice(cut)].flatMap((part) => mergeRanges(part.map(single)));
    expect(mergeRanges(parts)).toEqual(merged);
  });
  fc.assert(property, { seed: 1 });
});

test("a full square is one rectangle", () => {
  const square = Array.from({ length: 64 }, (_, cell) => single(cell));
  expect(mergeRanges(square)).toEqual([{ startX: 0, startY: 0, endX: 7, endY: 7 }]);
});
