import { expect, test } from "vitest";
import { packSmall } from "../../lib/batches.ts";

test("small items share a task, in order, and a large one stands alone", () => {
  expect(packSmall([3, 4, 3, 1, 25, 2, 0, 8], (bytes) => bytes, 10)).toEqual([[3, 4, 3], [1], [25], [2, 0, 8]]);
  expect(packSmall(Array(150).fill(0), () => 0, 10).map((batch) => batch.length)).toEqual([64, 64, 22]);
});
