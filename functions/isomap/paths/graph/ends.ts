/** The vertices that the user chose: by `--sources`, or in the files of `--sources-from`, `--targets-from` and `--pairs-from`. */
import { concat, counting, Growable } from "../../../../lib/arrays.ts";
import { InputError } from "../../../../lib/errors.ts";
import { formatAmong } from "../../../../lib/formats/detect.ts";
import { openTable } from "../../../../lib/formats/table/open.ts";
import type { Table } from "../../../../lib/formats/table/table.ts";
import { looksNumeric, quote } from "../../../../lib/formats/text/cells.ts";
import { estimateRows, type Head, layoutOf, readHead } from "../../../../lib/formats/text/head.ts";
import { Records } from "../../../../lib/formats/text/records.ts";
import { sniffTable } from "../../../../lib/formats/text/table.ts";
import { chooseEnds } from "../../../../lib/isomap/graph/edge-columns.ts";
import { idAt } from "../../../../lib/isomap/graph/edge-list.ts";
import { type Id, idOf } from "../../../../lib/isomap/graph/ids.ts";
import { flagOf } from "../../../runtime/options.ts";
import type { InputAccess, InputFile, Task } from "../../../runtime/stage.ts";
import { cutTables, planTables, readRows, scanTables } from "../../../shared/read-tables.ts";
import { type ApspOptions, endInputs } from "../options.ts";
import { PART_BYTES } from "./files.ts";
import { rowsOfHead, sniffPairs } from "./tables.ts";
import type { Vertices } from "./vertices.ts";

/** Each source goes with every target or, from `--pairs-from`, with the one beside it. */
export interface ChosenEnds {
  readonly sources: Uint32Array;
  readonly targets: Uint32Array;
}

type ListOption = "sourcesFrom" | "targetsFrom" | "pairsFrom";
type IsVertex = (text: string) => boolean;

const LIKE_A_HEADER = /^(name|node|vertex|source|target|origin|destination|(.*[ _])?id|0|x)$/i;
/** Both ends as they grow, and once more when they are joined. */
const BYTES_PER_ROW = 24;

export async function chooseVertices(task: Task<ApspOptions>, all: Vertices): Promise<ChosenEnds> {
  const { options } = task;
  if (options.pairsFrom) {
    const [sources, targets] = await readList(task, "pairsFrom", all);
    return { sources, targets };
  }
  const listed = async (option: ListOption): Promise<Uint32Array> =>
    options[option] ? (await readList(task, option, all))[0] : counting(all.vertices);
  const named = options.sources?.map((name) => {
    const vertex = all.find(idOf(name));
    if (vertex === undefined) throw new InputError("--sources", noVertex(name, all));
    return vertex;
  });
  return {
    sources: named ? Uint32Array.from(named) : await listed("sourcesFrom"),
    targets: await listed("targetsFrom"),
  };
}

/** About how many rows the option's files have, for a forecast. */
export async function countListed(access: InputAccess<ApspOptions>, option: ListOption): Promise<number | undefined> {
  if (!access.options[option]) return undefined;
  let rows = 0;
  for (const file of await access.inputs(option)) rows += (await openList(access, file, option, () => true)).rows;
  return Math.max(1, rows);
}

function noVertex(id: Id, { firstId, vertices }: Vertices): string {
  const hint =
    firstId === null ? "Give ids as its file writes them" : `They run from ${firstId} to ${firstId + vertices - 1}`;
  return `the graph has no vertex ${quote(String(id))}. ${hint}.`;
}

/** One array for each end. */
async function readList(task: Task<ApspOptions>, option: ListOption, all: Vertices): Promise<Uint32Array[]> {
  const isVertex: IsVertex = (text) => all.find(idOf(text.trim())) !== undefined;
  const ends = [new Growable(Uint32Array), new Growable(Uint32Array)];
  for (const [i, file] of (await task.inputs(option)).entries()) {
    const files = [{ id: `${option}-${i}`, file, table: await openList(task, file, option, isVertex) }];
    const scans = await scanTables(planTables(files, () => PART_BYTES.most).flat(), task);
    // The flags that change a guess are those of the graph's files, so only a header is told.
    const [{ table, parts }] = await cutTables(files, scans, { ...task, assume() {} });
    if (parts.length === 0) continue;
    task.requireMemory(BYTES_PER_ROW * (ends[0].length + table.rows), table.name, "Split it, or raise --task-memory.");
    const fields = option === "pairsFrom" ? Object.values(chooseEnds(table, {})) : [idColumn(table)];
    const names = fields.map((field) => quote(table.columns[field].name)).join(" and ");
    if (table.isNamed) task.assume(`${file.name}: the vertices of ${flagOf(option)} are those under ${names}.`);
    for (const part of parts) {
      for (const rows = await readRows(table, part, fields, task); rows.next(); ) {
        for (const [end, field] of fields.entries()) {
          const vertex = all.find(idAt(rows, field));
          if (vertex === undefined) throw rows.error(noVertex(idAt(rows, field), all));
          ends[end].push(vertex);
        }
      }
    }
  }
  if (ends[0].length === 0)
    throw new InputError(flagOf(option), "lists no vertex. Name a file that does, or leave it out.");
  return ends.map((end) => concat(Uint32Array, [end.view()]));
}

/** The column `id`, or else the first after pandas' index. */
function idColumn({ columns }: Table): number {
  const names = columns.map(({ name }) => name.trim().toLowerCase());
  return names.includes("id")
    ? names.indexOf("id")
    : Math.max(
        0,
        names.findIndex((name) => !/^(|unnamed: 0)$/.test(name)),
      );
}

/** The graph's ids tell a header from a first row. */
async function openList(
  access: InputAccess<ApspOptions>,
  file: InputFile,
  option: ListOption,
  isVertex: IsVertex,
): Promise<Table> {
  const source = access.open(file);
  const format = await formatAmong(source, endInputs.formats);
  const hints = { encoding: access.options.encoding };
  if (format === "parquet" || format === "jsonLines") return openTable(source, format, hints);
  const head = await readHead(source, undefined, hints.encoding);
  const lines = option === "pairsFrom" ? undefined : oneIdEachLine(head, format === "csv", isVertex);
  if (lines) return lines;
  const table =
    option === "pairsFrom"
      ? sniffPairs(head, hints, {})
      : sniffTable(head, { ...hints, isHeader: (names) => names.includes("id") });
  const rows = rowsOfHead(table, head);
  if (table.isNamed || table.rows < 2 || !rows.next()) return table;
  const cells = table.columns.map((_, field) => rows.text(field) ?? "");
  const isHeader = !cells.some((cell) => isVertex(cell) || looksNumeric(cell));
  return isHeader ? sniffTable(head, { ...hints, header: true }) : table;
}

/** Such an id may hold spaces and commas. Only in a CSV file is any word above them a header. */
function oneIdEachLine(head: Head, isCsv: boolean, isVertex: IsVertex): Table | undefined {
  const dialect = { delimiter: "", quotes: true, comments: "#", signedWidth: 1 };
  const records = new Records(head.name, head.bytes, layoutOf(head, dialect).dialect, head.start);
  if (!records.next()) return undefined;
  const first = records.text(0);
  const below = layoutOf(head, dialect, records.position, records.nextLine);
  const second = records.next() ? records.text(0) : undefined;
  if (!isVertex(first) && !(second !== undefined && isVertex(second))) return undefined;
  const isNamed = !isVertex(first) && (LIKE_A_HEADER.test(first) || (isCsv && !looksNumeric(first)));
  const layout = isNamed ? below : layoutOf(head, dialect);
  const columns = [{ name: isNamed ? first : "c0", kind: "text" }] as const;
  return { name: head.name, format: "text", isNamed, columns, layout, assumed: [], ...estimateRows(head, layout) };
}
