/** Chooses the columns of edge lists, and finds what they declare of their direction. */
import { InputError } from "../../../../lib/errors.ts";
import type { Table } from "../../../../lib/formats/table/table.ts";
import { quote } from "../../../../lib/formats/text/cells.ts";
import { END_COLUMNS } from "../../../../lib/isomap/graph/attributes.ts";
import { chooseEdgeColumns, describeEdgeColumns, type EdgeColumns } from "../../../../lib/isomap/graph/edge-columns.ts";
import type { Task } from "../../../runtime/stage.ts";
import type { CutTable } from "../../../shared/read-tables.ts";
import { packFiles } from "../../../shared/small-files.ts";
import type { ApspOptions } from "../options.ts";
import type { EdgeList, GraphFile, GraphPart, Scanned } from "./state.ts";

type Direction = Scanned["direction"];

const KNN_COLUMNS = ["source", "target", "rank", "distance"];

export function cutLists(
  files: readonly GraphFile[],
  cut: readonly CutTable[],
  task: Task<ApspOptions>,
): { parts: GraphPart[] } & Pick<Scanned, "direction" | "isUnweighted"> {
  const lists = cut.flatMap(({ table, parts }, i) => {
    if (parts.length === 0) return [];
    const list = files[i].format as EdgeList;
    const columns = columnsOfList({ ...list, table }, task.options);
    task.assume(describeEdgeColumns(table, columns));
    return { kind: list.kind, table, parts, columns, direction: directionOfList({ ...list, table }, columns) };
  });
  const unweighted = lists.filter(({ columns }) => columns.weight === undefined);
  if (unweighted.length > 0 && unweighted.length < lists.length) {
    task.warn(`${unweighted[0].table.name} has no weights, unlike other files, so each of its edges counts 1.`);
  }
  const direction = commonDirection(lists, task);
  const pieces = lists.flatMap(({ kind, table, columns, parts, direction: own }) =>
    parts.map((part) => ({ kind, table, columns, part, isTwoWay: direction === "byRow" && own !== "directed" })),
  );
  const packed = packFiles(pieces, ({ table, part }) => (part.rows < table.rows ? undefined : part.bytes));
  return {
    direction,
    isUnweighted: unweighted.length === lists.length,
    parts: packed.map((some) => ({ pieces: some })),
  };
}

export function columnsOfList({ kind, table, clues, declaration }: EdgeList, options: ApspOptions): EdgeColumns {
  const columns = chooseEdgeColumns(table, clues, options, kind === "networkx" ? END_COLUMNS : undefined);
  return { ...columns, way: options.undirected ? undefined : columns.way, isBipartite: declaration === "bipartite" };
}

export function directionOfList({ table, declaration }: EdgeList, { way, costs }: EdgeColumns): Direction {
  if (way !== undefined || costs) return "byRow";
  if (declaration) return declaration === "directed" ? "directed" : "undirected";
  return KNN_COLUMNS.every((name) => table.columns.some((column) => column.name === name)) ? "undirected" : "open";
}

/** A list that declares nothing follows the others, as the later parts of a file that was split do. */
function commonDirection(
  lists: readonly { table: Table; columns: EdgeColumns; direction: Direction }[],
  { options, assume }: Task<ApspOptions>,
): Direction {
  const [byRow, directed, undirected] = ["byRow", "directed", "undirected"].map((kind) =>
    lists.find(({ direction }) => direction === kind),
  );
  if (byRow && !options.undirected) {
    const column = byRow.table.columns[byRow.columns.costs?.reverse ?? (byRow.columns.way as number)];
    assume(`The column ${quote(column.name)} says which edges are one-way. --undirected ignores it.`);
  }
  if (!byRow && directed && undirected && !options.directed && !options.undirected) {
    throw new InputError(
      directed.table.name,
      `is directed, and ${undirected.table.name} is not. Give --directed or --undirected.`,
    );
  }
  return (byRow ?? directed ?? undirected)?.direction ?? "open";
}
