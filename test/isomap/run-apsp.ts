import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { apsp as command } from "../../functions/isomap/paths/command.ts";
import { stages } from "../../functions/isomap/stages.ts";
import { createHandler } from "../../functions/runtime/handler.ts";
import { resolveRequest } from "../../functions/runtime/request.ts";
import { DEFAULT_SETTINGS } from "../../functions/runtime/settings.ts";
import { submit } from "../../functions/runtime/submit.ts";
import { viewAs } from "../../lib/arrays.ts";
import { openStore } from "../../lib/store/open.ts";
import { answerOf } from "../../local/answer.ts";
import { runLocally } from "../../local/engine.ts";
import { apsp } from "../../workflows/apsp.ts";
import { compile } from "../../workflows/builder/compile.ts";
import { temporaryFolder } from "../support/files.ts";
import { tableRows } from "../support/parquet.ts";

/**
 * Runs the workflow on `files` in this thread. Gives its result, with the `ids` and the `rows` that it wrote.
 * A file named after a path option, such as `sourcesFrom.txt`, is that option's.
 */
export async function runApsp(files, options = {}, memoryBytes = 2 ** 30) {
  const folder = temporaryFolder(files);
  const out = join(folder, "out");
  const lists = Object.keys(files).filter((name) => /From\./.test(name));
  const inputs = Object.keys(files).flatMap((name) => (lists.includes(name) ? [] : join(folder, name)));
  const paths = Object.fromEntries(lists.map((name) => [name.split(".")[0], join(folder, name)]));
  const request = { inputs, options: { ...options, ...paths }, out, memoryBytes };
  const { run } = await submit(await resolveRequest("apsp", command, request, openStore), { out }, openStore);
  const handler = createHandler(stages, DEFAULT_SETTINGS);
  const invoke = (event) => answerOf(handler, event);
  await runLocally(compile(apsp), run, { ...DEFAULT_SETTINGS, invoke, workers: 1, sleep: async () => {} });
  const ids = (await tableRows(out, "vertices")).map(({ id }) => id);
  return {
    ...JSON.parse(readFileSync(join(out, "result.json"), "utf8")),
    ids,
    out,
    rows: existsSync(join(out, "distances.zarr")) ? rowsOf(join(out, "distances.zarr")) : undefined,
    table: (name) => tableRows(out, name),
  };
}

function rowsOf(array) {
  const { shape, chunk_grid, data_type } = JSON.parse(readFileSync(join(array, "zarr.json"), "utf8"));
  const [height, width] = chunk_grid.configuration.chunk_shape;
  const chunks = {};
  const entry = (i, j) => {
    const key = `c/${Math.floor(i / height)}/${Math.floor(j / width)}`;
    chunks[key] ??= viewAs(data_type === "float32" ? Float32Array : Float64Array, readFileSync(join(array, key)));
    if (chunks[key].length !== height * width) throw new Error(`${key} is not a whole chunk`);
    return chunks[key][(i % height) * width + (j % width)];
  };
  return Array.from({ length: shape[0] }, (_, i) => Array.from({ length: shape[1] }, (_, j) => entry(i, j)));
}
