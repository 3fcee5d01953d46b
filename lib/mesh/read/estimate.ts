/** A mesh's size from the head of its file, for forecasts. */
import { estimateTextBytes, readHead } from "../../formats/text/head.ts";
import { startsAsGzip, streamGzip } from "../../formats/text/stream.ts";
import type { Source } from "../../source.ts";

export interface Estimate {
  readonly vertices: number;
  readonly tets: number;
}

const HEAD_BYTES = 2 ** 18;
/** Meshes of tets and split hexahedra alike come near this. */
const TETS_PER_VERTEX = 5.5;
/** For a file whose head gives no count. */
const BYTES_PER_VERTEX = 200;

/** Of a VTK or Gmsh file. */
export async function estimateSections(source: Source): Promise<Estimate> {
  const head = await headOf(source);
  const text = Buffer.from(head).toString("latin1");
  const numbers = (pattern: RegExp): number[] | undefined => pattern.exec(text)?.[1].trim().split(/\s+/).map(Number);
  const extent = numbers(/WholeExtent="((?: ?-?\d{1,9}\b ?){6})"/);
  const sides = extent
    ? [0, 2, 4].map((at) => extent[at + 1] - extent[at] + 1)
    : numbers(/\nDIMENSIONS((?: +\d{1,9}){3})/i);
  if (sides) return { vertices: volumeOf(sides, 0), tets: 6 * volumeOf(sides, 1) };
  const nodes = numbers(/\$Nodes\r?\n(\d{1,15}(?: \d{1,15})?)\s/)?.at(-1);
  const vertices = numbers(/(?:NumberOfPoints="|\nPOINTS )(\d{1,15})/i)?.[0] ?? nodes ?? source.size / BYTES_PER_VERTEX;
  const cells = numbers(/(?:NumberOfCells="|\nCELL_TYPES )(\d{1,15})/i)?.[0];
  // Fewer cells than points means hexahedra, or second order.
  const tets = cells === undefined ? TETS_PER_VERTEX * vertices : cells > vertices ? cells : 6 * cells;
  return { vertices, tets };
}

/** Of a text table. */
export async function estimateRows(source: Source): Promise<number> {
  const { bytes, isWhole, isPlain } = await readHead(source);
  const lines = bytes.reduce((count, byte) => count + Number(byte === 10), 0);
  return isWhole ? lines : (lines / Math.max(1, bytes.length)) * estimateTextBytes(source.size, { isPlain });
}

async function headOf(source: Source): Promise<Uint8Array> {
  const head = await source.read(0, HEAD_BYTES);
  if (startsAsGzip(head)) for await (const chunk of streamGzip(source)) return chunk;
  return head;
}

const volumeOf = (sides: readonly number[], less: number): number =>
  sides.reduce((product, side) => product * Math.max(0, side - less), 1);
