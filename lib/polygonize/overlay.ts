/** From faces and the features that cover them to the rows of `overlay`, and from those to `dissolved`. */
import { counting, Growable, pickRows, upperBound } from "../arrays.ts";
import { buildLeafFaces } from "./assemble.ts";
import type { Attribute, CarriedColumn } from "./attributes.ts";
import type { Faces } from "./faces.ts";
import { generate } from "./generate.ts";
import type { Label } from "./labels.ts";
import { precedes, turn } from "./predicates.ts";
import { wholeLayout } from "./quadtree.ts";
import { matchRows } from "./rows.ts";
import type { PolygonRow } from "./tables.ts";

/** The values of a row for each way to choose one label of each file. `labels` are by file. */
export function combineLabels(labels: readonly Label[], columns: readonly CarriedColumn[]): Attribute[][] {
  const rows: Attribute[][] = [columns.map(() => null)];
  for (let from = 0, to = 0; from < labels.length; from = to) {
    const { file } = labels[from];
    const before = rows.length;
    for (; to < labels.length && labels[to].file === file; to++) {
      // The first label of a file fills the rows so far, and each further one fills a copy of them.
      for (let i = 0; i < before; i++) {
        const row = to === from ? rows[i] : [...rows[i]];
        for (let place = 0; place < columns.length; place++) {
          if (columns[place].file === file) row[place] = labels[to].values?.[columns[place].key] ?? null;
        }
        if (to > from) rows.push(row);
      }
    }
  }
  return rows;
}

/** How many rows `combineLabels` gives. */
export function countCombinations(labels: readonly Label[]): number {
  let product = 1;
  let run = 0;
  for (let i = 0; i < labels.length; i++) {
    run++;
    if (labels[i + 1]?.file === labels[i].file) continue;
    product *= run;
    run = 0;
  }
  return product;
}

function forEachSide(
  { faceStarts, ringStarts, xy }: Faces,
  face: number,
  visit: (x1: number, y1: number, x2: number, y2: number) => void,
): void {
  for (let ring = faceStarts[face]; ring < faceStarts[face + 1]; ring++) {
    const end = 2 * ringStarts[ring + 1];
    for (let b = 2 * ringStarts[ring], a = end - 2; b < end; a = b, b += 2) visit(xy[a], xy[a + 1], xy[b], xy[b + 1]);
  }
}

/** Those of the `candidates` among the points that lie in a face or on its border. The tests are exact. */
export function pointsIn(
  faces: Faces,
  face: number,
  xy: Float64Array,
  candidates: number[],
): { point: number; isOnBorder: boolean }[] {
  const [INSIDE, ON_BORDER] = [1, 2];
  candidates.sort((a, b) => xy[2 * b + 1] - xy[2 * a + 1]);
  const depths = candidates.map((point) => -xy[2 * point + 1]);
  const places = new Uint8Array(candidates.length);
  forEachSide(faces, face, (x1, y1, x2, y2) => {
    const high = Math.max(y1, y2);
    for (let i = upperBound(depths, -Math.min(y1, y2)) - 1; i >= 0 && -depths[i] <= high; i--) {
      const [x, y] = [xy[2 * candidates[i]], -depths[i]];
      const side = turn(x1, y1, x2, y2, x, y);
      if (side === 0 && x >= Math.min(x1, x2) && x <= Math.max(x1, x2)) places[i] |= ON_BORDER;
      else if (y < high && side > 0 === y2 > y1) places[i] ^= INSIDE;
    }
  });
  return candidates.flatMap((point, i) => (places[i] ? { point, isOnBorder: places[i] >= ON_BORDER } : []));
}

/** Directed segments that have faces with these values on their left. */
export interface Outline {
  readonly values: readonly Attribute[];
  readonly xy: Float64Array;
}

/** Equal for equal values. A column that mixes numbers and text is written as text. */
export const keyOfValues = (values: readonly Attribute[]): string =>
  JSON.stringify(values.map((value) => value?.toString() ?? null));

/** By `keyOfValues`. The rows of a face follow each other. */
export function outlineRows(rows: readonly PolygonRow[]): Map<string, Outline> {
  const sets = new Map<string, PolygonRow[]>();
  for (const row of rows) {
    const key = keyOfValues(row.values);
    const set = sets.get(key);
    if (!set) sets.set(key, [row]);
    else if (set[set.length - 1].face !== row.face) set.push(row);
  }
  const sides = new Growable(Float64Array);
  const outlines = new Map<string, Outline>();
  for (const [key, set] of sets) {
    sides.length = 0;
    for (const { faces, face } of set) {
      forEachSide(faces, face, (x1, y1, x2, y2) => {
        sides.push(x1);
        sides.push(y1);
        sides.push(x2);
        sides.push(y2);
      });
    }
    outlines.set(key, { values: set[0].values, xy: withoutTwins(sides.view()) });
  }
  return outlines;
}

/** A border between two faces of one set is there in both directions. */
function withoutTwins(sides: Float64Array): Float64Array {
  const twins = matchRows(
    sides,
    sides.map((_, i) => sides[i ^ 2]),
    4,
  );
  return pickRows(
    sides,
    4,
    counting(twins.length).filter((side) => twins[side] < 0),
  );
}

/** The faces that the sides of one set enclose, and which of them are the set's polygons and not its holes. */
export function traceOutline(allSides: Float64Array): { faces: Faces; polygons: number[] } {
  const sides = withoutTwins(allSides);
  const segments = sides.map((_, i) => {
    const at = i & ~3;
    return sides[precedes(sides[at], sides[at + 1], sides[at + 2], sides[at + 3]) ? i : i ^ 2];
  });
  const settings = { layout: wholeLayout(segments), region: 0, capacity: Infinity, singly: false, withLabels: false };
  const { region } = generate({ xy: segments, sources: new Float64Array(0) }, settings);
  const none = Float64Array.of(0);
  const faces = buildLeafFaces({ ...region, faces: region.pieces.names }, { vertices: none, edges: none });
  const { ids, faceStarts, ringStarts, xy } = faces;
  const firstSides = new Float64Array(4 * ids.length).map((_, i) => xy[2 * ringStarts[faceStarts[i >> 2]] + (i & 3)]);
  const matches = matchRows(sides, firstSides, 4);
  return { faces, polygons: [...ids.keys()].filter((face) => matches[face] >= 0) };
}
