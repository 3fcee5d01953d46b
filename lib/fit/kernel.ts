import code from "../../generated/fit/fit.wasm.ts";
import { instantiate } from "../wasm.ts";

/** The exports of `assembly/fit.wasm.ts`. A boolean comes back as 0 or 1. */
interface Exports {
  allocate(bytes: number): number;
  configure(runs: number, families: number, criterion: number, bins: number, fewest: number, zeroMass: boolean): number;
  hashSamples(samples: number, runs: number, key: number): void;
  describe(samples: number, runs: number): number;
  isCandidate(family: number): number;
  search(): void;
  fitFamily(family: number): number;
  adopt(): void;
  errorOf(family: number): number;
  setLaw(family: number, p1: number, p2: number, p3: number): void;
  tail(x: number, isUpper: boolean): number;
  quantile(below: number, above: number): number;
  mode(): number;
}

export type Kernel = ReturnType<typeof newKernel>;

export function newKernel(): Exports & { readonly memory: WebAssembly.Memory } {
  return instantiate<Exports>(code);
}
