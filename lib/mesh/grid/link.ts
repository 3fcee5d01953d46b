/**
 * The link of a grid point: a sphere of 14 vertices, 36 edges and 24 triangles, numbered in that order as its cells.
 * A set of its vertices is a mask of 14 bits. All that depends on masks alone is worked out once, when first met.
 */
import { Growable } from "../../arrays.ts";
import { IdTable } from "../id-table.ts";

/** The steps along x, y and z to each neighbour: plus and minus each offset of 0s and 1s. */
export const OFFSETS = [1, -1].flatMap((sign) =>
  [1, 2, 3, 4, 5, 6, 7].map((bits) => [0, 1, 2].map((axis) => sign * ((bits >> axis) & 1))),
);
export const DIRECTIONS = OFFSETS.length;
export const ALL = 2 ** DIRECTIONS - 1;

const areNeighbours = (a: number, b: number): boolean =>
  OFFSETS.some((offset) => offset.every((step, axis) => step === OFFSETS[a][axis] - OFFSETS[b][axis]));
const grown = (cells: number[][]): number[][] =>
  cells.flatMap((cell) =>
    OFFSETS.flatMap((_, next) =>
      cell.every((own) => own < next && areNeighbours(own, next)) ? [[...cell, next]] : [],
    ),
  );
const VERTICES = OFFSETS.map((_, direction) => [direction]);

/** Each cell's directions, ascending. */
export const CELLS = [...VERTICES, ...grown(VERTICES), ...grown(grown(VERTICES))];
const MASKS = Int32Array.from(CELLS, (cell) => cell.reduce((mask, direction) => mask | (1 << direction), 0));
const FACETS = CELLS.map((cell, own) => (cell.length > 1 ? cell.map((d) => MASKS.indexOf(MASKS[own] ^ (1 << d))) : []));
const COFACETS = CELLS.map((_, cell) =>
  CELLS.flatMap((_other, other) => (FACETS[other].includes(cell) ? [other] : [])),
);
export const FIRST_TRIANGLE = CELLS.findIndex((cell) => cell.length === 3);

/** The edge of directions a and b, at `DIRECTIONS * a + b`. */
export const EDGE_OF = new Int8Array(DIRECTIONS ** 2).map((_, at) =>
  MASKS.indexOf((1 << Math.floor(at / DIRECTIONS)) | (1 << (at % DIRECTIONS))),
);

/** What is left of the link where some neighbours are missing, in the form of a `Star`. */
export interface Shape {
  readonly cells: readonly number[];
  /** By slot. */
  readonly directions: Int32Array;
  readonly edges: Int32Array;
  readonly degrees: Int32Array;
  readonly triangles: Int32Array;
  readonly sides: Int32Array;
  readonly boundaryEdges: number;
  /** For each cell, the directions that make a larger cell with it. */
  readonly around: Int32Array;
}

const shapes = new Array<Shape | undefined>(ALL + 1).fill(undefined);

/** A tet needs all its corners, so this is the triangles among `present`, with their faces. */
export function shapeOf(present: number): Shape {
  shapes[present] ??= makeShape(present);
  return shapes[present];
}

function makeShape(present: number): Shape {
  const triangles = [...MASKS.keys()].filter((cell) => cell >= FIRST_TRIANGLE && (MASKS[cell] & ~present) === 0);
  const facetsOf = (cells: number[]): number[] =>
    [...new Set(cells.flatMap((cell) => FACETS[cell]))].sort((a, b) => a - b);
  const edges = facetsOf(triangles);
  const directions = facetsOf(edges);
  const slotsOf = (cells: number[]): Int32Array =>
    Int32Array.from(
      cells.flatMap((cell) => CELLS[cell]),
      (direction) => directions.indexOf(direction),
    );
  const sides = Int32Array.from(
    triangles.flatMap((cell) => FACETS[cell]),
    (edge) => edges.indexOf(edge),
  );
  const degrees = new Int32Array(edges.length);
  for (const side of sides) degrees[side]++;
  const around = new Int32Array(FIRST_TRIANGLE);
  for (const cell of [...edges, ...triangles])
    for (const facet of FACETS[cell]) around[facet] |= MASKS[cell] ^ MASKS[facet];
  return {
    cells: [...directions, ...edges, ...triangles],
    directions: Int32Array.from(directions),
    edges: slotsOf(edges),
    degrees,
    triangles: slotsOf(triangles),
    sides,
    boundaryEdges: degrees.filter((degree) => degree === 1).length,
    around,
  };
}

/**
 * A row of `Matchings.table`. For each vertex and edge of the link, `apex` has the direction that its partner adds, or
 * `CRITICAL`, or `NO_STEP` if no path goes on from it, and `place` numbers the vertices among those, which are `steps`. `betti` has the
 * reduced Betti numbers from dimension −1, which count the critical cells too.
 */
export const MATCHING = {
  width: 72,
  apex: 0,
  place: 50,
  steps: 64,
  betti: 65,
  isCritical: 69,
  criticalTriangle: 70,
} as const;
export const NO_STEP = -1;
export const CRITICAL = -2;
const ASSIGNED = -1;

/**
 * Gradients in lower stars, where a cell of the link stands for the simplex that it spans with the centre. They pair
 * cells as Robins, Wood and Sheppard do, but in a fixed order. On part of a sphere that leaves the fewest critical cells.
 */
export class Matchings {
  readonly table = new Growable(Int8Array);
  private readonly keys = new IdTable();
  /** By the mask of lower neighbours, the rows of inner points without a root: nearly all that are asked for. */
  private readonly usual = new Int32Array(ALL + 1).fill(-1);
  /** The unassigned facets of each cell. */
  private readonly waiting = new Int8Array(CELLS.length);

  /** Where the row starts. The centre is paired with its edge towards `root`, or else towards any lower neighbour. */
  rowOf(present: number, lower: number, root = DIRECTIONS): number {
    const isUsual = present === ALL && root === DIRECTIONS;
    if (isUsual && this.usual[lower] >= 0) return this.usual[lower];
    const row = MATCHING.width * this.keys.add((present * 2 ** DIRECTIONS + lower) * 16 + root);
    if (row === this.table.length) this.match(shapeOf(present), lower, root);
    if (isUsual) this.usual[lower] = row;
    return row;
  }

  private match(shape: Shape, lower: number, root: number): void {
    const { waiting, table } = this;
    const row = table.reserve(MATCHING.width).subarray(table.length, table.length + MATCHING.width);
    table.length += MATCHING.width;
    row.fill(NO_STEP, MATCHING.apex, MATCHING.place);
    const cells = shape.cells.filter((cell) => (MASKS[cell] & ~lower) === 0);
    waiting.fill(ASSIGNED);
    for (const cell of cells) waiting[cell] = FACETS[cell].length;
    const pairable: number[] = [];
    const assign = (cell: number): void => {
      waiting[cell] = ASSIGNED;
      for (const other of COFACETS[cell]) if (waiting[other] > 0 && --waiting[other] === 1) pairable.push(other);
    };
    const addStep = (cell: number, apex: number): void => {
      row[MATCHING.apex + cell] = apex;
      if (cell < DIRECTIONS) row[MATCHING.place + cell] = row[MATCHING.steps]++;
    };
    const pairAll = (): void => {
      for (let cell = pairable.shift(); cell !== undefined; cell = pairable.shift()) {
        if (waiting[cell] !== 1) continue;
        const k = FACETS[cell].findIndex((facet) => waiting[facet] !== ASSIGNED);
        addStep(FACETS[cell][k], CELLS[cell][k]);
        assign(cell);
        assign(FACETS[cell][k]);
      }
    };
    if (cells.length === 0) row[MATCHING.betti] = 1;
    else assign(root < DIRECTIONS ? root : cells[0]);
    for (const cell of cells) {
      pairAll();
      if (waiting[cell] === ASSIGNED) continue;
      row[MATCHING.betti + CELLS[cell].length]++;
      if (cell < FIRST_TRIANGLE) addStep(cell, CRITICAL);
      else row[MATCHING.criticalTriangle] = cell - FIRST_TRIANGLE;
      assign(cell);
    }
    row[MATCHING.isCritical] = Number(row.subarray(MATCHING.betti, MATCHING.betti + 4).some((count) => count > 0));
  }
}
