/** `assembly/region.wasm.ts`, loaded with a region's segments. */
import code from "../../generated/polygonize/region.wasm.ts";
import { instantiate } from "../wasm.ts";
import { turn } from "./predicates.ts";

/** Fresh pages cost as much as the work in them, so a thread keeps an instance that is no larger. */
const KEPT_BYTES = 2 ** 26;

type Globals = "vertexCount" | "edgeCount" | "xy" | "keys" | "origin" | "around" | "edgeOf" | "leaving";

export interface Kernel extends Record<Globals, WebAssembly.Global> {
  readonly memory: WebAssembly.Memory;
  begin(segments: number): number;
  findPairs(
    xmin: number,
    ymin: number,
    xmax: number,
    ymax: number,
    pad: number,
    firstNew: number,
    onlyConflicts: boolean,
    endsWithin: number,
  ): void;
  weld(rootX: number, rootY: number, rootSize: number): void;
  orderEdges(): void;
  linkFans(): void;
}

/** Hears what `findPairs` finds. It must not use the kernel itself. */
export interface PairListener {
  /** `isClose` is 1 if an end of one may be within `endsWithin` of the other. */
  pair(i: number, j: number, isClose: number): void;
  /** Too many segments to try each pair, which no grid parts. The array is valid during the call. */
  tangle(segments: Uint32Array): void;
}

let kept: Kernel | undefined;
let listening: PairListener | undefined;

export function withKernel<T>(segments: Float64Array, use: (kernel: Kernel) => T, listener?: PairListener): T {
  const kernel = kept ?? load();
  [kept, listening] = [undefined, listener];
  try {
    const at = kernel.begin(segments.length / 4);
    new Float64Array(kernel.memory.buffer, at, segments.length).set(segments);
    return use(kernel);
  } finally {
    [kept, listening] = [kernel.memory.buffer.byteLength <= KEPT_BYTES ? kernel : undefined, undefined];
  }
}

function load(): Kernel {
  const kernel: Kernel = instantiate<Kernel>(code, {
    turn,
    pair: (i: number, j: number, isClose: number) => listening?.pair(i, j, isClose),
    tangle: (at: number, count: number) => listening?.tangle(new Uint32Array(kernel.memory.buffer, at >>> 0, count)),
  });
  return kernel;
}
