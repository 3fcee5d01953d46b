/** Gathers the cells of a batch as a file lists them: checks their ids, and divides those of higher order. */
import { Growable, type NumberArray } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { CellCursor, type Cells, type Ring } from "../cells/cells.ts";
import { divisionOf } from "../cells/divide.ts";
import type { Convention } from "../cells/node-order.ts";
import { POLYHEDRON, SHAPES } from "../cells/shapes.ts";
import { type Ids, idAt } from "../parts.ts";

/** Of the cells as the file has them. */
export interface CellCounts {
  solids: number;
  /** Below three dimensions. */
  ignored: number;
  hidden: number;
  higherOrder: number;
  /** The nodes other than corners of the cells that are not divided. */
  leftOutNodes: number;
}

export interface Batch {
  readonly cells: Cells;
  readonly counts: CellCounts;
}

export interface CellType {
  /** Undefined below three dimensions. */
  readonly shape?: number;
  readonly nodes: number;
  /** Undefined if its nodes, other than the corners, are no samples. */
  readonly convention?: Convention;
}

/** A cell's value, or one for each of its nodes. */
export type CellValue = number | ArrayLike<number> | undefined;

export const NO_CELLS: CellCounts = { solids: 0, ignored: 0, hidden: 0, higherOrder: 0, leftOutNodes: 0 };
export const isId = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;
export const ID_RULE = "Ids are whole numbers from 0 to 2^53 − 1.";

export function addCounts(a: CellCounts, b: CellCounts): CellCounts {
  const sum = { ...a };
  for (const name of Object.keys(sum) as (keyof CellCounts)[]) sum[name] += b[name];
  return sum;
}

/** `values` plus `shift`, in 32 bits if they fit. Each must be an id below `limit`: `refuse` is given the first that is not. */
export function toIds(values: NumberArray, refuse: (index: number) => Error, limit = 2 ** 53, shift = 0): Ids {
  let highest = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!(value >= 0 && value < limit && Math.floor(value) === value)) throw refuse(i);
    if (value > highest) highest = value;
  }
  const type = highest + shift < 2 ** 32 ? Uint32Array : Float64Array;
  const ids = values instanceof type ? (values as Ids) : new type(values);
  if (shift > 0) for (let i = 0; i < ids.length; i++) ids[i] += shift;
  return ids;
}

export class CellList {
  readonly counts = { ...NO_CELLS };
  private readonly ids: Growable<Float64Array>;
  private readonly shapes: Growable<Uint8Array>;
  private readonly corners: Growable<Float64Array>;
  private readonly faces = new Growable(Uint32Array);
  private readonly samples = new Growable(Float64Array);

  constructor(
    private readonly file: string,
    expected: number,
    private readonly usesCorners: boolean,
  ) {
    this.ids = new Growable(Float64Array, expected);
    this.shapes = new Growable(Uint8Array, expected);
    this.corners = new Growable(Float64Array, 4 * expected);
  }

  /** The cell's nodes are those from `source[at]` on. */
  add(
    id: number,
    { shape, nodes, convention }: CellType,
    source: ArrayLike<number>,
    at: number,
    value?: CellValue,
  ): void {
    if (shape === undefined) {
      this.counts.ignored++;
      return;
    }
    const { corners } = SHAPES[shape];
    this.counts.solids++;
    if (nodes > corners) this.counts.higherOrder++;
    const usesCorners = this.usesCorners || (typeof value === "object" && value.length < nodes);
    if (value !== undefined) this.addSamples(source, at, usesCorners ? corners : nodes, value);
    if (nodes === corners || usesCorners) {
      this.counts.leftOutNodes += nodes - corners;
      this.begin(id, shape);
      const data = this.corners.reserve(corners);
      for (let k = 0; k < corners; k++) data[this.corners.length++] = source[at + k];
      return;
    }
    const division = convention && divisionOf(convention, shape, nodes);
    if (!division) {
      const problem = convention
        ? `has ${nodes} nodes, which make no lattice`
        : "is a Bézier cell, whose inner nodes are no samples";
      throw new InputError(this.file, `cell ${id} ${problem}. Give --corners to use the cells' corners alone.`);
    }
    for (const part of division.shapes) this.begin(id, part);
    for (const node of division.corners) this.corners.push(source[at + node]);
  }

  addPolyhedron(id: number, rings: readonly Ring[] | undefined, value?: number): void {
    if (!rings?.length)
      throw new InputError(
        this.file,
        `cell ${id} is a polyhedron whose faces are missing or miscounted. Export it again.`,
      );
    const corners = rings.flat();
    this.counts.solids++;
    this.begin(id, POLYHEDRON);
    this.faces.push(rings.length);
    for (const { length } of rings) this.faces.push(length);
    for (const corner of corners) this.corners.push(corner);
    if (value !== undefined) this.addSamples(corners, 0, corners.length, value);
  }

  /** The cells name `points` vertices from 0, if that is known, whose ids start at `firstPoint`. */
  finish(points?: number, firstPoint = 0): Batch {
    const [ids, each, listed, samples] = [
      this.ids.view(),
      this.shapes.view(),
      this.corners.view(),
      this.samples.view(),
    ];
    const shapes = each[0] !== POLYHEDRON && each.every((shape) => shape === each[0]) ? (each[0] ?? 0) : each;
    const cells = { ids, shapes, corners: listed, faces: this.faces.view(), samples };
    const refuse = (index: number): Error => {
      const cursor = new CellCursor(cells);
      while (cursor.end <= index) cursor.next();
      return badCorner(this.file, idAt(ids, cursor.cell), listed[index], points);
    };
    for (let at = 0; at < samples.length; at += 2) samples[at] += firstPoint;
    return { cells: { ...cells, corners: toIds(listed, refuse, points, firstPoint) }, counts: this.counts };
  }

  private begin(id: number, shape: number): void {
    if (!isId(id)) throw new InputError(this.file, `a cell has the id ${id}. ${ID_RULE}`);
    this.ids.push(id);
    this.shapes.push(shape);
  }

  private addSamples(source: ArrayLike<number>, at: number, count: number, value: NonNullable<CellValue>): void {
    for (let k = 0; k < count; k++) {
      let first = 0;
      while (source[at + first] !== source[at + k] && first < k) first++;
      if (first < k) continue;
      this.samples.push(source[at + k]);
      this.samples.push(typeof value === "number" ? value : value[k]);
    }
  }
}

export function badCorner(file: string, cell: number, corner: number, points?: number): InputError {
  const rule = points === undefined ? ID_RULE : `Its points are numbered from 0 to ${points - 1}. Mend the cell.`;
  return new InputError(file, `cell ${cell} names vertex ${corner}, which does not exist. ${rule}`);
}
