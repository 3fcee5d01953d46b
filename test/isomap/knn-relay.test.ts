import { expect, test, vi } from "vitest";
import { loadNeighbors } from "../../functions/isomap/knn/lists.ts";
import { savePointBlock, savePointSet } from "../../functions/isomap/points/sets.ts";
import { nearestNeighbors } from "../../lib/isomap/knn/search.ts";
import { Random } from "../../lib/random.ts";
import { pointsTask, searchSet } from "./knn-stages.ts";

// Real blocks need millions of points to be this many.
vi.mock("../../functions/isomap/points/sizes.ts", () => ({ blockSizeOf: () => 100 }));

test("many cells send points and lists through relays, and most are skipped by their boxes", async () => {
  const random = new Random(1);
  const points = { dimensions: 2, values: new Float64Array(2 * 8000).map(() => random.uniform()) };
  const [task, space] = [pointsTask({}), { metric: "euclidean" }];
  await savePointBlock(task.scratch, "set", 0, points);
  const columns = { named: true, features: ["x", "y"], labels: [] };
  const set = await savePointSet(task.scratch, "set", { columns, space }, [8000]);
  const read = vi.spyOn(task.scratch, "read");
  const lists = await searchSet(task, { key: "lists", k: 3, base: { set, from: 0, to: 8000 } });
  expect(await loadNeighbors(task.scratch, lists)).toEqual(nearestNeighbors(points, space, 3));
  expect([task.items.search, task.items.relay > 0]).toEqual([80, true]);
  expect(read.mock.calls.length).toBeLessThan(80 * 80 * 2);
});
