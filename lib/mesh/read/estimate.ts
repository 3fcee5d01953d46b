/** A mesh's size from the head of its file, for forecasts. */
import type { Source } from "../../source.ts";
import type { Piece } from "./pieces.ts";

export interface Estimate {
  readonly vertices: number;
  readonly tets: number;
  readonly isVolume?: boolean;
  /** Whether it has other cells than plain tets. */
  readonly hasSolids?: boolean;
}

const HEAD_BYTES = 2 ** 18;
/** Meshes of tets and split hexahedra alike come near this. */
const TETS_PER_VERTEX = 5.5;
/** For a file whose head gives no count. */
const BYTES_PER_VERTEX = 200;

/** Of a VTK or Gmsh file. */
export async function estimateSections(source: Source): Promise<Estimate> {
  const head = await source.read(0, HEAD_BYTES);
  const text = Buffer.from(head).toString("latin1");
  const numbers = (pattern: RegExp): number[] | undefined => pattern.exec(text)?.[1].trim().split(/\s+/).map(Number);
  const extent = numbers(/WholeExtent="((?: ?-?\d{1,9}\b ?){6})"/);
  const sides = extent
    ? [0, 2, 4].map((at) => extent[at + 1] - extent[at] + 1)
    : numbers(/\nDIMENSIONS((?: +\d{1,9}){3})/i);
  if (sides) return { ...estimateVolume(sides), isVolume: !/"StructuredGrid"|DATASET\s+STRUCTURED_GRID/i.test(text) };
  const nodes = numbers(/\$Nodes\r?\n(\d{1,15}(?: \d{1,15})?)\s/)?.at(-1);
  const vertices = numbers(/(?:NumberOfPoints="|\nPOINTS )(\d{1,15})/i)?.[0] ?? nodes ?? source.size / BYTES_PER_VERTEX;
  const cells = numbers(/(?:NumberOfCells="|\nCELL_TYPES )(\d{1,15})/i)?.[0];
  // Fewer cells than points means hexahedra, or second order.
  const tets = cells === undefined ? TETS_PER_VERTEX * vertices : cells > vertices ? cells : 6 * cells;
  return { vertices, tets, hasSolids: cells !== undefined && cells <= vertices };
}

export function estimateVolume(sides: readonly number[]): Estimate {
  return { vertices: volumeOf(sides, 0) || 1, tets: 6 * volumeOf(sides, 1) || 1, isVolume: true, hasSolids: true };
}

export function estimatePieces(pieces: readonly Piece[]): Estimate {
  const total = (count: "pointCount" | "cellCount"): number => pieces.reduce((sum, piece) => sum + piece[count], 0);
  const [vertices, cells] = [total("pointCount"), total("cellCount")];
  const hasSolids = cells <= vertices;
  return {
    vertices,
    tets: hasSolids ? 6 * cells : cells,
    hasSolids,
    isVolume: pieces.some(({ points }) => "size" in points),
  };
}

const volumeOf = (sides: readonly number[], less: number): number =>
  sides.reduce((product, side) => product * Math.max(0, side - less), 1);
