import { expect, test } from "vitest";
import relay from "../../functions/runtime/relay/stage.ts";
import { Forecaster } from "../../functions/shared/forecast.ts";
import { readShuffle, sealShuffle, shuffleRecords } from "../../functions/shared/shuffle.ts";
import { viewAs } from "../../lib/arrays.ts";
import { Random } from "../../lib/random.ts";
import { memoryTask } from "../support/task.ts";

/** A record is its mapper, its number there and its reducer: twelve bytes, so pieces need padding. */
async function shuffle({ mappers, reducers, each, pick = (random) => random.below(reducers), task = memoryTask() }) {
  const random = new Random(mappers, reducers);
  const expected = Array.from({ length: reducers }, () => []);
  const receipts = [];
  for (let mapper = 0; mapper < mappers; mapper++) {
    const reducerOf = Uint32Array.from({ length: each }, () => pick(random, mapper));
    const records = [...reducerOf].map((reducer, i) => [mapper, i, reducer]);
    for (const record of records) expected[record[2]].push(...record);
    receipts.push(
      await shuffleRecords(task, "s", mapper, { records: Int32Array.from(records.flat()), width: 3, reducerOf }),
    );
  }
  const state = { toRelay: [] };
  const sealer = { ...task, relay: (name) => state.toRelay.push(name) };
  const sealed = await sealShuffle(sealer, "s", receipts.reverse(), reducers);
  const relays = await relay.plan(state, task);
  for (const item of relays) await relay.each(item, state, task);
  await relay.gather([], state, task);

  const values = (pieces) => pieces.flatMap(({ bytes }) => [...viewAs(Int32Array, bytes)]);
  for (let reducer = 0; reducer < reducers; reducer++) {
    const pieces = await readShuffle(task, "s", reducer);
    expect(values(pieces).join()).toBe(expected[reducer].join());
    expect(sealed.sizes[reducer]).toBe(4 * expected[reducer].length);
  }
  const reads = task.reads;
  const together = await readShuffle(task, "s", 1, reducers);
  expect(values(together).join()).toBe(expected.slice(1).flat().join());
  const isLabelled = ({ mapper, reducer, bytes }) =>
    bytes.byteOffset % 8 === 0 && viewAs(Int32Array, bytes)[0] === mapper && viewAs(Int32Array, bytes)[2] === reducer;
  expect(together.every(isLabelled)).toBe(true);
  return { relays: relays.length, reads, rangeReads: task.reads - reads, objects: [...task.objects] };
}

test.each([
  [0, 3, 0],
  [3, 1, 0],
  [1, 1, 5],
  [5, 40, 9],
])("%i mappers reach %i reducers in mapper order", async (mappers, reducers, each) => {
  const { relays, rangeReads, objects } = await shuffle({ mappers, reducers, each });
  expect(relays).toBe(0);
  expect(rangeReads).toBeLessThanOrEqual(mappers + 2);
  expect(objects.length).toBe(each > 0 ? mappers + 1 : 1);
});

test("many small pieces take a second level, with the requests that were forecast", async () => {
  const { relays, reads, objects } = await shuffle({ mappers: 100, reducers: 120, each: 400 });
  expect(relays).toBeGreaterThan(1);
  expect(objects.filter(([key]) => key.includes("mapped"))).toEqual([]);
  const shape = { mappers: 100, reducers: 120, pieces: 11_500, bytes: 480_000 };
  const plan = new Forecaster(1769 * 2 ** 20);
  plan.fanOut("map", { tasks: 100, sends: [shape] });
  plan.fanOut("reduce", { tasks: 120, receives: [shape] });
  expect(plan.stages.map(({ name }) => name)).toEqual(["map", "map.relay", "reduce"]);
  expect(reads).toBeLessThan(1200);
  expect((plan.stages[1].reads + plan.stages[2].reads) / reads).toBeCloseTo(1, 0);
});

test("no relay holds more than its share, also when the data is skewed", async () => {
  const task = memoryTask({}, { memoryBytes: 120 * 2 ** 20 + 4 * 60_000 });
  const pick = (random, mapper) => (random.uniform() < 0.7 ? mapper >> 4 : random.below(120));
  const { relays, objects } = await shuffle({ mappers: 100, reducers: 120, each: 500, pick, task });
  expect(relays).toBeGreaterThanOrEqual(10);
  const sizes = objects.filter(([key]) => key.includes("relayed")).map(([, bytes]) => bytes.length);
  expect(Math.max(...sizes)).toBeLessThan(80_000);
});

test("a shuffle that is nearly diagonal takes no second level", async () => {
  const pick = (random, mapper) => (mapper + random.below(3)) % 1500;
  expect((await shuffle({ mappers: 1500, reducers: 1500, each: 12, pick })).relays).toBe(0);
});

test("sealing in a plain fan-out throws, however small the shuffle", async () => {
  await expect(sealShuffle(memoryTask(), "s", [], 1)).rejects.toThrow(/does not name with \.shuffle/);
});
