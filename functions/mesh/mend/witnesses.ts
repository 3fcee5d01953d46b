/** A seam's two sides agree in the file's own point arrays, whichever of them is the field. This reads those. */
import { concat, pickColumn } from "../../../lib/arrays.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { IdTable } from "../../../lib/mesh/id-table.ts";
import { idAt } from "../../../lib/mesh/parts.ts";
import type { ValueRun } from "../../../lib/mesh/read/layout.ts";
import { selectColumns } from "../../../lib/mesh/read/rows.ts";
import { readTaggedValues } from "../../../lib/mesh/read/runs.ts";
import type { Task } from "../../runtime/stage.ts";
import type { MeshOptions } from "../options.ts";
import { rowsPerPart } from "../parts.ts";
import { identify } from "../read/identify.ts";
import { readVertexRows } from "../read/read-vertices.ts";
import { layOutAgain } from "../read/sections.ts";
import { type Reading, readKeys } from "../read/state.ts";
import { openFiles } from "../read/stored.ts";
import { planWork, type Unit, type VertexUnit } from "../read/work.ts";

/** A share of one component of a point array. */
export type Witness = { readonly field: number } & (
  | { readonly vertices: VertexUnit }
  | { readonly tagged: Unit<ValueRun> }
);

export interface Testimony {
  readonly field: number;
  /** Of its finite values. */
  readonly range: readonly [number, number];
  /** Pairs of a position among the doubled ids, and the value there. */
  readonly found: readonly (readonly [number, number])[];
}

const MOST_FIELDS = 32;
/** Of an array's range. */
const AGREEMENT = 1e-6;

export async function planWitnesses(task: Task<MeshOptions>): Promise<Witness[]> {
  const [mesh, work] = [await identify(task), await task.scratch.load(readKeys.work)];
  const perField = await mapConcurrently(
    work.pointFields.slice(0, MOST_FIELDS),
    1,
    async (name, field): Promise<Witness[]> => {
      const request = {
        field: { name, isNeeded: true },
        step: task.options.step,
        batchRows: Infinity,
        walkBytes: Infinity,
      };
      if (!("files" in mesh)) {
        const reselect = (run: VertexUnit["runs"][number]): typeof run =>
          run.kind === "table" ? { ...run, selection: selectColumns(run.table, "vertices", request.field) } : run;
        return work.vertices.map((unit) => ({ field, vertices: { ...unit, runs: unit.runs.map(reselect) } }));
      }
      const layout = await layOutAgain(mesh, work.files, request, task);
      const { vertices, values } = planWork(
        { ...layout, cells: [] },
        work.files,
        rowsPerPart(task.options, task.memoryBytes),
      );
      return values?.map((tagged) => ({ field, tagged })) ?? vertices.map((unit) => ({ field, vertices: unit }));
    },
  );
  return perField.flat();
}

export async function hearWitness(
  witness: Witness,
  { indexBase }: Reading,
  task: Task<MeshOptions>,
): Promise<Testimony> {
  const doubled = tableOf(await task.scratch.load(readKeys.doubled));
  const { ids, values } =
    "vertices" in witness
      ? await readVertexRows(witness.vertices, indexBase, task)
      : await readTagged(witness.tagged, task);
  const found: [number, number][] = [];
  let [lowest, highest] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    const position = doubled.find(idAt(ids, row));
    if (position >= 0) found.push([position, values[row]]);
    if (Number.isFinite(values[row]))
      [lowest, highest] = [Math.min(lowest, values[row]), Math.max(highest, values[row])];
  }
  return { field: witness.field, range: [lowest, highest], found };
}

async function readTagged(
  { files, runs }: Unit<ValueRun>,
  task: Task<unknown>,
): Promise<{ ids: Float64Array; values: Float64Array }> {
  const open = openFiles(files, task);
  const pairs = concat(Float64Array, await mapConcurrently(runs, 1, (run) => readTaggedValues(open, run)));
  return { ids: pickColumn(pairs, 2, 0), values: pickColumn(pairs, 2, 1) };
}

/** Whether two of the doubled ids have the same value in every array that varies. If none does, nothing says so. */
export function agreementOf(testimonies: readonly Testimony[], ids: Float64Array): (a: number, b: number) => boolean {
  const doubled = tableOf(ids);
  const arrays = [...new Set(testimonies.map(({ field }) => field))].flatMap((field) => {
    const own = testimonies.filter((testimony) => testimony.field === field);
    const range = Math.max(...own.map(({ range }) => range[1])) - Math.min(...own.map(({ range }) => range[0]));
    const values = new Float64Array(ids.length).fill(Number.NaN);
    for (const { found } of own) for (const [position, value] of found) values[position] = value;
    return range > 0 ? { values, tolerance: AGREEMENT * range } : [];
  });
  return (a, b) =>
    arrays.length > 0 &&
    !arrays.some(({ values, tolerance }) => Math.abs(values[doubled.find(a)] - values[doubled.find(b)]) > tolerance);
}

function tableOf(ids: Float64Array): IdTable {
  const table = new IdTable(ids.length);
  for (const id of ids) table.add(id);
  return table;
}
