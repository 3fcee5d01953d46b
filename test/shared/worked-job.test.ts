import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { Forecaster } from "../../functions/shared/forecast.ts";
import { temporaryFolder } from "../support/files.ts";
import { runFlow } from "../support/flow.ts";
import { parquetRows } from "../support/parquet.ts";
import { memoryTask } from "../support/task.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));

test("the worked job of CONTRIBUTING.md counts ids, and forecasts the stages that it runs", async () => {
  const [, code] = /```ts\n(.*?)```/s.exec(readFileSync(join(root, "CONTRIBUTING.md"), "utf8"));
  const file = join(temporaryFolder(), "tally.ts");
  writeFileSync(
    file,
    code.replace(/"(\.\.\/.*)"/g, (_, path) => JSON.stringify(join(root, "functions/tally", path))),
  );
  const { stages, tally, forecast } = await import(file);

  const parts = [];
  const idFile = (...ids) => Buffer.from(Uint32Array.from(ids).buffer);
  const out = { write: async (_key, pieces) => parts.push(Buffer.concat(pieces)) };
  const task = memoryTask({ a: idFile(7, 3, 7, 4), b: idFile(7, 4) }, { out });
  const { state, visited } = await runFlow(tally.main, stages, task);
  const rows = (await Promise.all(parts.map(parquetRows))).flat();
  expect(Object.fromEntries(rows.map(({ id, count }) => [id, Number(count)]))).toEqual({ 3: 1, 4: 2, 7: 3 });
  expect(state.summary).toEqual({ distinct: 3 });

  const plan = new Forecaster(task.memoryBytes);
  forecast({ files: 2, bytes: 24 }, plan);
  expect(plan.stages.map(({ name }) => name)).toEqual(visited);
});
