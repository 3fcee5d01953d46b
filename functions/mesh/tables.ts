/** The output tables, and how a task streams its rows into them. */
import type { NumberArray } from "../../lib/arrays.ts";
import { type LeafColumn, ParquetWriter, partKey } from "../../lib/formats/parquet/write.ts";
import { CRITICAL_TYPES } from "../../lib/mesh/names.ts";
import { RowBuffer } from "../../lib/mesh/rows.ts";
import type { Output } from "../runtime/stage.ts";
import { dimensionsOf, RELATIONS, type Relation, tableNames, type Wanted } from "./results.ts";
import { PART_BYTES } from "./sizes.ts";

export interface Table {
  readonly name: string;
  readonly columns: readonly ((values: NumberArray) => LeafColumn)[];
}

const GROUP_ROWS = 2 ** 17;
/** Vertices, tets or keys between two looks at the size of the parts. */
const BATCH = 2 ** 12;

const typed =
  (type: "int64" | "int32" | "float64" | "bool") =>
  (...names: string[]): Table["columns"] =>
    names.map((name) => (values) => ({ name, type, values }));
const [ids, counts, reals, flags] = [typed("int64"), typed("int32"), typed("float64"), typed("bool")];
const numbered = (prefix: string, count: number): string[] => Array.from({ length: count }, (_, k) => prefix + k);
const table = (name: string, ...columns: Table["columns"][]): Table => ({ name, columns: columns.flat() });

export const tables = {
  distortion: table("distortion", ids("vertex"), flags("boundary"), reals("distortion")),
  criticalPoints: table(
    "critical_points",
    ids("vertex"),
    reals("x", "y", "z", "value"),
    flags("boundary"),
    [(values) => ({ name: "type", type: "enum", labels: CRITICAL_TYPES, values })],
    counts(...numbered("lower", 4), ...numbered("upper", 4)),
  ),
  gradient: table("gradient", counts("dim"), ids(...numbered("v", 3), "apex")),
  criticalCells: table("critical_cells", counts("dim"), ids(...numbered("v", 4), "vertex"), reals("value")),
  morse: table("morse_boundary", counts("dim"), ids(...numbered("a", 4), ...numbered("b", 3))),
  persistence: table("persistence", counts("dim"), reals("birth", "death"), ids("birth_vertex", "death_vertex")),
  basins: table("basins", ids("vertex", "minimum", "maximum")),
};

export function relationTable(relation: Relation): Table {
  const [from, to] = dimensionsOf(relation);
  const cell = relation === "TV" ? ["cell"] : [];
  return table(`relation_${relation}`, ids(...numbered("a", from + 1), ...numbered("b", to + 1), ...cell));
}

export function wantedTables(wanted: Wanted): Table[] {
  const names = tableNames(wanted);
  return [...Object.values(tables), ...RELATIONS.map(relationTable)].filter(({ name }) => names.includes(name));
}

export function writeEmptyPart(out: Output, { name, columns }: Table): Promise<void> {
  const writer = new ParquetWriter();
  writer.add(columns.map((column) => column(new Float64Array(0))));
  return out.write(partKey(name, 0), writer.finish());
}

/** One task's parts of any number of tables. It holds a row group of each raw, and a part encoded. */
export class TableWriter {
  private readonly open = new Map<Table, { writer: ParquetWriter; parts: number; rows: number }>();
  private readonly buffers: RowBuffer[] = [];

  /** `task` numbers the parts. `expectedRows` only keeps the buffers of a small task small. */
  constructor(
    private readonly out: Output,
    private readonly task: readonly number[],
    private readonly expectedRows: number,
  ) {}

  /** A table may have several buffers, whose rows then lie in separate row groups. */
  buffer(table: Table): RowBuffer {
    const file = this.open.get(table) ?? { writer: new ParquetWriter(), parts: 0, rows: 0 };
    this.open.set(table, file);
    const capacity = Math.min(GROUP_ROWS, Math.max(1024, this.expectedRows));
    const buffer = new RowBuffer(table.columns.length, capacity, (values) => {
      file.writer.add(table.columns.map((column, k) => column(values[k])));
    });
    this.buffers.push(buffer);
    return buffer;
  }

  /** Runs a kernel over `count` items in batches, and writes the parts that fill in between. */
  async fill(count: number, kernel: (from: number, to: number) => void): Promise<void> {
    for (let from = 0; from < count; from += BATCH) {
      kernel(from, Math.min(count, from + BATCH));
      await this.writeParts(PART_BYTES);
    }
  }

  /** Writes the rest, and returns the rows of each table by its name. */
  async close(): Promise<Record<string, number>> {
    for (const buffer of this.buffers) buffer.flush();
    await this.writeParts(0);
    return Object.fromEntries([...this.open].map(([{ name }, { rows }]) => [name, rows]));
  }

  private async writeParts(leastBytes: number): Promise<void> {
    for (const [{ name }, file] of this.open) {
      const { writer } = file;
      if (writer.rows === 0 || writer.size < leastBytes) continue;
      file.writer = new ParquetWriter();
      file.rows += writer.rows;
      await this.out.write(partKey(name, ...this.task, file.parts++), writer.finish());
    }
  }
}
