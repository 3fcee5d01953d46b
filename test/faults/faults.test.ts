import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { commandNames } from "../../functions/commands.ts";
import { CASES } from "./cases.ts";
import { prepare, trial } from "./trial.ts";

/** For each case. With `SHEAF_FAULT_SEEDS` set, it also prints what struck them. */
const SEEDS = Number(process.env.SHEAF_FAULT_SEEDS ?? 2);
const tally = {};

test("every command has a case", () => {
  expect(new Set(CASES.map(({ job }) => job))).toEqual(new Set(commandNames));
});

test.each(CASES.map((one, index) => [one.job, index]))(
  "%s ends with the clean run's bytes under faults (case %i)",
  { timeout: 60_000 * SEEDS },
  async (_, index) => {
    const prepared = await prepare(CASES[index]);
    for (const file of readdirSync(join(prepared.folder, "clean"), { recursive: true, withFileTypes: true })) {
      const bytes = file.isFile() ? readFileSync(join(file.parentPath, file.name), "latin1") : "";
      expect(bytes.includes(basename(prepared.folder)), `${file.name} names the input's folder`).toBe(false);
    }
    const out = join(prepared.folder, "out");
    for (let seed = 0; seed < SEEDS; seed++) {
      await trial(CASES[index], prepared, { seed: 1000 * index + seed, out, tally });
      rmSync(out, { recursive: true });
    }
  },
);

test("every kind of fault has struck", () => {
  if (process.env.SHEAF_FAULT_SEEDS) console.log(tally);
  expect(Object.keys(tally).length).toBe(18);
});
