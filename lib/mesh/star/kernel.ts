import code from "../../../generated/mesh/star.wasm.ts";
import { instantiate } from "../../wasm.ts";

type ArrayName =
  | ("rank" | "items" | "counts" | "vertices" | "ranks" | "edges" | "degrees" | "triangles" | "sides")
  | ("betti" | "remains" | "found" | "pairs" | "critical");

interface Exports extends Record<ArrayName, WebAssembly.Global> {
  allocate(localVertices: number, mostEdges: number, mostItems: number): void;
  beginLink(centre: number): void;
  slotOf(vertex: number): number;
  edgeOf(low: number, high: number): number;
  addTriangles(from: number, to: number): void;
  computeHomology(): number;
  computeGradient(): void;
}

export type Kernel = Omit<Exports, ArrayName | "allocate"> & { view(array: ArrayName): Int32Array };

/** An instance of `assembly/star.wasm.ts` for one partition. */
export function starKernel(localVertices: number, mostEdges: number, mostItems: number): Kernel {
  const exports = instantiate<Exports>(code);
  exports.allocate(localVertices, mostEdges, mostItems);
  const { buffer } = exports.memory;
  const view = (array: ArrayName): Int32Array => {
    const start = exports[array].value >>> 0;
    // An array's size in bytes lies just before it.
    return new Int32Array(buffer, start, new Uint32Array(buffer, start - 4, 1)[0] / 4);
  };
  const { beginLink, slotOf, edgeOf, addTriangles, computeHomology, computeGradient } = exports;
  return { beginLink, slotOf, edgeOf, addTriangles, computeHomology, computeGradient, view };
}
