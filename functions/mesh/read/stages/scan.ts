/** Counts text side by side, so that any row of it can be found, and then lays out the work. Binary files need no task. */
import { ranges } from "../../../../lib/arrays.ts";
import { FILES_AT_ONCE } from "../../../../lib/batches.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { chooseStep, type FieldRequest } from "../../../../lib/mesh/read/field.ts";
import { countRange } from "../../../../lib/mesh/read/file.ts";
import type { CellRun, Grid, Layout, PointRun } from "../../../../lib/mesh/read/layout.ts";
import { BLOCK_BYTES } from "../../../../lib/mesh/read/text-index.ts";
import { startsAsGzip } from "../../../../lib/store/gzip.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { cutTables, planTables, scanTables } from "../../../shared/read-tables.ts";
import { CLOUD_STREAM, type ScanResult, type TextScan } from "../../../shared/text.ts";
import { type MeshOptions, needsField } from "../../options.ts";
import { partKeys, rowsPerPart } from "../../parts.ts";
import { takesGrids } from "../../sizes.ts";
import { identify, type MeshFiles, type SectionedMesh, type TabularMesh } from "../identify.ts";
import { type Counted, layOutSections } from "../sections.ts";
import { NOTHING_FOUND, type Reading, readKeys } from "../state.ts";
import { preparationOf, type StoredFile, unpack } from "../stored.ts";
import { layOutTables, type TableRun } from "../table-runs.ts";
import { describeTables } from "../tables.ts";
import { batchRowsFor, planWork, textBytesFor } from "../work.ts";

type Item = TextScan[] | (StoredFile & { readonly range?: { readonly from: number; readonly to: number } });

const scan: FanOut<MeshOptions, object, Item, ScanResult[] | Counted, Reading> = {
  async plan(_state, task) {
    const mesh = await identify(task);
    const bytes = textBytesFor(rowsPerPart(task.options, task.memoryBytes));
    return "files" in mesh ? planCounts(mesh, bytes, task) : planLines(mesh, bytes, task);
  },

  async each(item, _state, task) {
    if (Array.isArray(item)) return scanTables(item, task);
    const { number, input, range } = item;
    if (range) return { number, counts: await countRange(task.open(input), range.from, range.to) };
    const { bytes, counts } = await unpack(item, task);
    return { number, counts, unpackedBytes: bytes };
  },

  async gather(results, _state, task) {
    const mesh = await identify(task);
    const rows = rowsPerPart(task.options, task.memoryBytes);
    const { layout, files } = await layOut(mesh, results, task);
    const grid = takesGrids(task.options) ? plainGridOf(layout) : undefined;
    if (grid) await task.scratch.save(partKeys.grid, grid);
    await task.scratch.save(readKeys.work, planWork(grid ? { ...layout, cells: [] } : layout, files, rows));
    const { weld, corners, nan, indexBase = 0 } = task.options;
    explainChoices(mesh, layout, task);
    const [first] = layout.vertices;
    return {
      vertexFile: mesh.vertexFile,
      cellFile: mesh.cellFile,
      field: layout.field,
      isGrid: grid !== undefined,
      usesIndexBase: first?.kind === "table" && first.selection.id === undefined,
      indexBase,
      nan: nan ?? (layout.isVolume ? "drop" : "error"),
      joins: weld !== false && !(layout.isVolume && layout.pieces.length === 1),
      isCellField: layout.isCellField === true,
      usesCorners: corners || layout.usesCorners === true,
      ...NOTHING_FOUND,
      declaredCells: layout.declaredCells ?? null,
      partsKey: readKeys.parts("scan"),
      ...{
        pointsRead: 0,
        addedVertices: 0,
        leftOutNodes: 0,
        ignoredCells: 0,
        vertexRows: 0,
        tetRows: 0,
        bounds: [0, 0, 0, 0, 0, 0],
      },
    };
  },
};
export default scan;

/** The grid of a volume in one piece, with a field on its points and nothing hidden. */
function plainGridOf({
  vertices,
  cells,
  isCellField,
}: Layout<PointRun | TableRun, CellRun | TableRun>): Grid | undefined {
  const [points] = vertices;
  const [voxels] = cells;
  if (vertices.length !== 1 || isCellField || points.kind !== "points" || voxels?.kind !== "voxels") return undefined;
  const hides = voxels.ghosts ?? voxels.flags?.ghosts ?? voxels.flags?.valid;
  return !hides && "size" in points.points ? points.points : undefined;
}

function explainChoices({ vertexFile }: MeshFiles, layout: Layout<unknown, unknown>, task: Task<MeshOptions>): void {
  const { field, isCellField, isVolume, steps = 0 } = layout;
  const { options } = task;
  const step = chooseStep(vertexFile, steps, options.step);
  if (options.spacing && !isVolume)
    throw new InputError("--spacing", `${vertexFile} is no volume, and has its own coordinates. Leave it out.`);
  if (options.field === undefined && field !== null)
    task.assume(
      `The field is ${field}, the mesh's only ${isCellField ? "cell" : "point"} array. --field names another, or x, y or z.`,
    );
  if (isCellField) task.assume(`${field} is cell data, so each vertex has the mean of its cells.`);
  if (options.step === undefined && steps > 1)
    task.assume(`The time step is the last, ${step}. --step chooses another, from 0.`);
}

async function planCounts(
  { files, format, nrrd }: SectionedMesh,
  bytes: number,
  task: Task<MeshOptions>,
): Promise<Item[]> {
  if (nrrd?.isGzip && startsAsGzip(await task.open(files[0]).read(nrrd.start, nrrd.start + 4)))
    return [{ number: 0, input: files[0], gzipFrom: nrrd.start }];
  if (format === "nrrd" || format === "nifti" || format === "arrays") return [];
  const items = await mapConcurrently(files, FILES_AT_ONCE, async (input, number): Promise<Item[]> => {
    const preparation = await preparationOf(task.open(input));
    if (preparation !== "count") return preparation === "unpack" ? [{ number, input }] : [];
    return ranges(input.size, BLOCK_BYTES * Math.ceil(bytes / BLOCK_BYTES)).map((range) => ({ number, input, range }));
  });
  return items.flat();
}

async function planLines(mesh: TabularMesh, bytes: number, task: Task<MeshOptions>): Promise<Item[]> {
  const files = await describeTables(mesh, task);
  await task.scratch.save(readKeys.tables, files);
  return planTables(files, () => bytes);
}

async function layOut(mesh: MeshFiles, results: readonly (ScanResult[] | Counted)[], task: Task<MeshOptions>) {
  const { options, memoryBytes, inCloud, scratch } = task;
  const field: FieldRequest = { name: options.field, isNeeded: needsField(options) };
  if (!("files" in mesh)) {
    const files = await scratch.load(readKeys.tables);
    const cut = await cutTables(files, (results as ScanResult[][]).flat(), task);
    return { layout: layOutTables(files, cut, field), files: [] };
  }
  const batchRows = batchRowsFor(rowsPerPart(options, memoryBytes));
  const walkBytes = inCloud ? CLOUD_STREAM.textBytes : Infinity;
  return layOutSections(
    mesh,
    results as readonly Counted[],
    { field, step: options.step, spacing: options.spacing, batchRows, walkBytes },
    task,
  );
}
