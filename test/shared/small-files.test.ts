import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { packed, packedTasks } from "../../functions/shared/small-files.ts";

test("small files share tasks, are read once and side by side, and keep their order", async () => {
  const small = Array.from({ length: 100 }, (_, i) => ({ name: `${i}`, size: 2 }));
  const large = { name: "large", size: 2 ** 20 };
  const reads = { all: 0, now: 0, most: 0 };
  const open = ({ name, size }) => ({
    name,
    size,
    async read(start, end) {
      reads.all++;
      reads.most = Math.max(reads.most, ++reads.now);
      await turn();
      reads.now--;
      return new Uint8Array(end - start).fill(Number(name));
    },
  });
  const task = { memoryBytes: 2 ** 30, open };
  const stage = packed(
    {
      plan: async () => [...small, large, large],
      each: async (file, _, { open }) => (await open(file).read(0, 1))[0] + (await open(file).read(1, 2))[0],
      gather: async (results) => results,
    },
    (file) => file,
  );
  const batches = await stage.plan({}, task);
  expect(batches.map((batch) => batch.length)).toEqual([64, 36, 1, 1]);
  expect(packedTasks(100, 100, 200)).toBe(2);
  const results = [];
  for (const batch of batches) results.push(await stage.each(batch, {}, task));
  expect(await stage.gather(results, {}, task)).toEqual([...small.map((_, i) => 2 * i), 0, 0]);
  expect(reads).toMatchObject({ all: 104, most: 16 });
});
