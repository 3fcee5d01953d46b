/** The sections of a Gmsh `.msh` file, version 2.2 or 4.1. */
import { quote } from "../../formats/text/cells.ts";
import { type Column, openColumn } from "./column.ts";
import { Cursor } from "./cursor.ts";
import {
  type ArrayInfo,
  chooseField,
  chooseStep,
  componentNames,
  componentsOf,
  isNamedAsIds,
  MOST_COMPONENTS,
} from "./field.ts";
import type { MeshFile } from "./file.ts";
import { cutOldBlocks, cutOldLines, elementType } from "./gmsh-elements.ts";
import type { CellRun, ElementData, Layout, LayoutRequest, PointRun } from "./layout.ts";

interface Data extends ArrayInfo, Pick<ElementData, "perNode"> {
  readonly step: number;
  readonly rows: number;
  readonly column: Column;
}

interface Format {
  readonly isOld: boolean;
  /** The type of counts and tags in version 4.1. */
  readonly size: "uint32" | "uint64";
}

const SEARCHED_AT_ONCE = 2 ** 16;

export async function gmshLayout(file: MeshFile, request: LayoutRequest): Promise<Layout> {
  const cursor = new Cursor(file);
  const format = await readFormat(cursor);
  const [nodes, cells, nodeData, elementData]: [PointRun[][], CellRun[][], Data[], Data[]] = [[], [], [], []];
  let declaredCells = 0;
  for (let [section] = await cursor.words(); section !== undefined; [section] = await cursor.words()) {
    if (section[0] !== "$") throw await cursor.error(`${quote(section)} stands where a section should start`);
    if (section === "$Nodes") nodes.push(await (format.isOld ? oldNodes(cursor) : newNodes(cursor, format)));
    else if (section === "$NodeData") nodeData.push(await readData(cursor, section));
    else if (/^\$Element(Node)?Data$/.test(section)) elementData.push(await readData(cursor, section));
    else if (section === "$Elements") {
      const { count, runs } = await (format.isOld ? oldElements(cursor, request) : newElements(cursor, format));
      declaredCells += count;
      cells.push(runs);
    } else await findEnd(cursor, section);
    await expectEnd(cursor, section);
  }
  const {
    name = null,
    array,
    axis,
    component,
    isCellData,
  } = chooseField(file.name, request.field, nodeData, elementData) ?? {};
  const series = (isCellData ? elementData : nodeData).filter(
    (one) => one.name === array?.name && one.width === array.width,
  );
  const steps = [...new Set((array ? series : [...nodeData, ...elementData]).map(({ step }) => step))];
  const step = steps[chooseStep(file.name, steps.length, request.step)];
  // A partitioned mesh gives one time step in several sections.
  const sections = series
    .filter((one) => one.step === step)
    .map((one) => ({ ...one, from: 0, to: one.rows, components: componentsOf(one, component, one.perNode ? 0 : 1) }));
  const vertices = nodes.flat().map((run) => (axis === undefined ? run : { ...run, field: { axis } }));
  const rowsOf = (runs: readonly { to: number }[]): number => runs.reduce((sum, { to }) => sum + to, 0);
  return {
    vertices,
    cells: cells.flat(),
    ...(array && (isCellData ? { elementData: sections } : { values: sections })),
    field: name,
    isCellField: isCellData,
    pointFields: componentNames(nodeData),
    pieces: [0],
    // At most half of the nodes of higher-order cells are corners.
    usesCorners: array && !isCellData && 2 * rowsOf(sections) <= rowsOf(vertices),
    steps: steps.length,
    declaredCells,
  };
}

async function readFormat(cursor: Cursor): Promise<Format> {
  const start = (await cursor.file.peek(0, SEARCHED_AT_ONCE)).indexOf("$MeshFormat");
  if (start < 0)
    throw cursor.file.error("has no $MeshFormat, so it is not a Gmsh mesh of version 2.2 or 4.1. Export one.");
  cursor.at = start;
  await cursor.line();
  const [version = "", isBinary, size] = await cursor.words();
  if (!/^(2(\.\d)?|4\.1)$/.test(version)) {
    throw await cursor.error(
      `the version is ${quote(version)}`,
      "Save it as 4.1 or 2.2: gmsh in.msh -save -format msh41",
    );
  }
  if (isBinary === "1") {
    const one = (await cursor.file.peek(cursor.at, 4)).toString("hex");
    if (one !== "01000000" && one !== "00000001") throw cursor.file.damaged("its byte order is not marked");
    cursor.binary = { littleEndian: one === "01000000" };
    cursor.at += 4;
  }
  await expectEnd(cursor, "$MeshFormat");
  return { isOld: version[0] === "2", size: size === "4" ? "uint32" : "uint64" };
}

async function expectEnd(cursor: Cursor, section: string): Promise<void> {
  const [[word], end] = [await cursor.words(), `$End${section.slice(1)}`];
  if (word === undefined) throw cursor.file.cutShort(quote(section));
  if (word !== end) throw await cursor.error(`${quote(word)} stands where ${quote(end)} should`);
}

async function findEnd(cursor: Cursor, section: string): Promise<void> {
  const { file } = cursor;
  const end = Buffer.from(`$End${section.slice(1)}`);
  for (let at = cursor.at; at < file.size; at += SEARCHED_AT_ONCE) {
    if (!cursor.binary) at = await file.advance("mark", at, 0);
    const found = (await file.peek(at, SEARCHED_AT_ONCE + end.length)).indexOf(end);
    cursor.at = at + found;
    if (found >= 0) return;
  }
  throw file.cutShort(quote(section));
}

/** A few numbers, none of them negative. */
async function counts(cursor: Cursor, name: string, dtype: Format["size"], length: number): Promise<number[]> {
  const numbers = [...(await openColumn(() => cursor.file, await cursor.column(name, dtype, length))(0, length))];
  if (numbers.every((number) => number >= 0)) return numbers;
  throw cursor.file.damaged(`${name} has a negative count`);
}

/** Rows of a tag and reals, `width` numbers in all. */
async function taggedRows(cursor: Cursor, name: string, rows: number, width: number): Promise<Column> {
  const { file, binary, at: start } = cursor;
  if (!binary) return cursor.column(name, "float64", rows * width);
  cursor.skipBytes(rows * (8 * width - 4), name);
  return {
    file: file.number,
    name,
    dtype: "float64",
    length: rows * width,
    encoding: "tagged",
    start,
    width,
    ...binary,
  };
}

async function oldNodes(cursor: Cursor): Promise<PointRun[]> {
  const rows = await cursor.count((await cursor.words())[0], "$Nodes");
  const points = { column: await taggedRows(cursor, "$Nodes", rows, 4), width: 4 };
  return [{ kind: "points", file: cursor.file.number, from: 0, to: rows, ids: "leading", points }];
}

async function newNodes(cursor: Cursor, { size }: Format): Promise<PointRun[]> {
  const runs: PointRun[] = [];
  for (let [blocks] = await counts(cursor, "$Nodes", size, 4); blocks > 0; blocks--) {
    const [dimension, , isParametric] = await counts(cursor, "$Nodes", "uint32", 3);
    if (dimension > 3 || isParametric > 1) throw cursor.file.damaged("a block of $Nodes has an impossible heading");
    const [rows] = await counts(cursor, "$Nodes", size, 1);
    const width = 3 + dimension * isParametric;
    const ids = await cursor.column("$Nodes", size, rows);
    const points = { column: await cursor.column("$Nodes", "float64", rows * width), width };
    runs.push({ kind: "points", file: cursor.file.number, from: 0, to: rows, ids, points });
  }
  return runs;
}

async function oldElements(cursor: Cursor, request: LayoutRequest): Promise<{ count: number; runs: CellRun[] }> {
  const count = await cursor.count((await cursor.words())[0], "$Elements");
  return { count, runs: await (cursor.binary ? cutOldBlocks : cutOldLines)(cursor, count, request) };
}

async function newElements(cursor: Cursor, { size }: Format): Promise<{ count: number; runs: CellRun[] }> {
  const runs: CellRun[] = [];
  for (let [blocks] = await counts(cursor, "$Elements", size, 4); blocks > 0; blocks--) {
    const [, , type] = await counts(cursor, "$Elements", "uint32", 3);
    const [rows] = await counts(cursor, "$Elements", size, 1);
    const column = await cursor.column("$Elements", size, rows * (1 + elementType(cursor.file, type).nodes));
    runs.push({ kind: "elements", from: 0, to: rows, column, type, labels: 0 });
  }
  return { count: runs.reduce((sum, { to }) => sum + to, 0), runs };
}

async function readData(cursor: Cursor, section: string): Promise<Data> {
  const { file, binary } = cursor;
  const name = nameIn(await tagLines(cursor, section));
  await tagLines(cursor, section);
  const integers = await tagLines(cursor, section);
  const [step, width, rows] = await Promise.all([0, 1, 2].map((i) => cursor.count(integers[i], section)));
  if (width < 1 || width > MOST_COMPONENTS) throw await cursor.error(`${quote(name)} has ${width} components`);
  const [common, label, from] = [
    { name, step, width, rows, isIds: isNamedAsIds(name) },
    `the ${section} ${quote(name)}`,
    cursor.at,
  ];
  if (section !== "$ElementNodeData") return { ...common, column: await taggedRows(cursor, label, rows, 1 + width) };
  await findEnd(cursor, section);
  const length = binary ? 0 : await file.count("word", from, cursor.at);
  const column: Column = { file: file.number, name: label, dtype: "float64", length, encoding: "text", start: from };
  return { ...common, column, perNode: { from, to: cursor.at, ...binary } };
}

/** A count, and that many lines. */
async function tagLines(cursor: Cursor, section: string): Promise<string[]> {
  const lines: string[] = [];
  const count = await cursor.count((await cursor.words())[0], section);
  if (count > MOST_COMPONENTS) throw await cursor.error(`${section} has ${count} tags`);
  while (lines.length < count) {
    if (cursor.isAtEnd) throw cursor.file.cutShort(section);
    const line = await cursor.line();
    if (line !== "") lines.push(line);
  }
  return lines;
}

const nameIn = ([first = ""]: string[]): string => first.replace(/^"|"$/g, "");
