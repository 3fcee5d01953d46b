import { join } from "node:path";
import { expect } from "vitest";
import { readJson } from "../../lib/store/objects.ts";
import { openStore } from "../../lib/store/open.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";
import { Chaos, Crash, runCase } from "./chaos.ts";

const FAULTED_TRIES = 2;
const CLEAR = /Run again to resume|run again to resume|Lower --partition-size/;

export async function outcomeOf(out, endpoint) {
  const { summary, inputs, assumed, warnings } = await readJson(await openStore(out, { endpoint }), "result.json");
  // The speed of the block solvers is a measurement.
  return {
    hashes: await dataHashes(out, endpoint),
    summary: { ...summary, gopsPerCore: undefined },
    inputs,
    assumed,
    warnings,
  };
}

/** Writes a case's input, and runs it without faults. */
export async function prepare(one) {
  const folder = temporaryFolder({ ...one.files, ...one.before?.files });
  if (one.before) await runCase(one.before, { folder, out: join(folder, "before") });
  await runCase(one, { folder, out: join(folder, "clean") });
  return { folder, clean: await outcomeOf(join(folder, "clean")) };
}

/**
 * Runs a case under faults until it ends, and requires the clean run's bytes. Files are damaged between the attempts,
 * and then in the finished result. Each failure on the way must say what to do. `tally` counts the faults and the failures.
 */
export async function trial(one, { folder, clean }, { seed, out, endpoint, tally }) {
  const chaos = new Chaos(seed, tally);
  const store = await openStore(out, { endpoint });
  const run = async (faults) => {
    try {
      return await runCase(one, { folder, out, endpoint, chaos: faults });
    } catch (error) {
      // With the claim and its copy both gone, nothing tells whose files these are.
      if (!/claim.json is damaged.*Add --overwrite/.test(error.message)) throw error;
      return runCase(one, { folder, out, endpoint, chaos: faults, overwrite: true });
    }
  };
  for (let tries = 0; ; tries++) {
    try {
      await run(tries < FAULTED_TRIES ? chaos : undefined);
      chaos.strike(tries === 0 ? "runs that ended by themselves" : "runs that had to be run again");
      break;
    } catch (error) {
      const isClear = error instanceof Crash || (error.name === "RunError" && CLEAR.test(error.message));
      if (!isClear || tries === FAULTED_TRIES)
        throw new Error(`Seed ${seed}, try ${tries}: ${error.message}`, { cause: error });
    }
    if (chaos.random.below(4) === 0) continue;
    await chaos.settle();
    await chaos.damage(store);
  }
  await chaos.settle();
  expect(await outcomeOf(out, endpoint), `seed ${seed}`).toEqual(clean);
  expect(await run(), `seed ${seed}`).toBe("finished");
  if (seed % 2 === 0) return;
  await chaos.damage(store);
  await run();
  expect(await outcomeOf(out, endpoint), `seed ${seed}, after damage to the result`).toEqual(clean);
}
