import { mesh } from "../../functions/mesh/command.ts";
import { options } from "../../functions/mesh/options.ts";
import { stages } from "../../functions/mesh/stages.ts";
import { matcher } from "../../functions/runtime/claim.ts";
import { resolveOptions } from "../../functions/runtime/options.ts";
import { piecesOf } from "../../lib/store/store.ts";
import { mesh as workflow } from "../../workflows/mesh.ts";
import { runFlow } from "../support/flow.ts";
import { parquetRows } from "../support/parquet.ts";
import { memoryTask } from "../support/task.ts";

/** A vertex table and a tet table. Vertices are `[id, x, y, z, value]`, and tets four ids. */
export function tablesOf({ vertices, tets }) {
  const text = (header, rows) => [header, ...rows.map((row) => row.map(spelt).join())].join("\n");
  return { "vertices.csv": text("id,x,y,z,value", vertices), "tets.csv": text("v0,v1,v2,v3", tets) };
}

const spelt = (number) => (Object.is(number, -0) ? "-0" : String(number));

/** Runs the whole workflow in memory. Writing other bytes to a key that exists is an error. */
export async function runMesh(files, given = {}, { runsTwice = false, ...overrides } = {}) {
  const task = memoryTask(files, { options: resolveOptions(options, given), ...overrides });
  const found = (await task.inputs()).map((file, argument) => ({ ...file, argument, relative: "" }));
  task.inputs = async () => found;
  const written = new Map();
  const isDeclared = matcher(mesh.outputs(task.options));
  const writeTo = (objects) => async (key, body) => {
    const bytes = typeof body === "string" ? Buffer.from(body) : Buffer.concat(piecesOf(body));
    if (objects.get(key)?.equals(bytes) === false) throw new Error(`${key} was written again with other bytes`);
    if (objects === written && !isDeclared(key)) throw new Error(`${key} is not declared`);
    objects.set(key, bytes);
  };
  task.scratch.write = writeTo(task.objects);
  task.out = { write: writeTo(written) };
  const { state, tasks } = await runFlow(workflow.main, stages, task, { runsTwice });
  return {
    summary: state.summary,
    state,
    tasks,
    written,
    warnings: task.warnings,
    scratchKeys: [...task.objects.keys()],
    /** A table's rows, as lists of its columns' values. */
    async rows(table) {
      const parts = [...written].filter(([key]) => key.startsWith(`${table}/`));
      if (parts.length === 0) throw new Error(`There is no table ${table}`);
      return (await Promise.all(parts.map(([, bytes]) => parquetRows(bytes)))).flat().map(Object.values);
    },
  };
}
