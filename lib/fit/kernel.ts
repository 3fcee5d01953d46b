import code from "../../generated/fit/fit.wasm.ts";
import { instantiate } from "../wasm.ts";

/** The exports of `assembly/fit.wasm.ts`. A boolean comes back as 0 or 1. */
interface Exports {
  allocate(bytes: number): number;
  configure(runs: number, criterion: number, bins: number, fewest: number, zeroMass: number): number;
  setFamilies(families: number, isAuto: boolean, byLMoments: boolean): void;
  setMinima(areMinima: boolean): void;
  limitShape(low: number, high: number): void;
  hashSamples(samples: number, runs: number, key: number): void;
  hashStrip(strip: number, rowBytes: number, runs: number, words: number): void;
  transposeStrip(strip: number, rowBytes: number, runs: number, points: number, slots: number, slotBytes: number): void;
  takeSamples(samples: number, runs: number): number;
  leastSample(): number;
  greatestSample(): number;
  describe(): number;
  isCandidate(family: number): number;
  search(): void;
  refit(): number;
  fitFamily(family: number): number;
  adopt(): void;
  errorOf(family: number): number;
  setLaw(family: number, p1: number, p2: number, p3: number): void;
  tail(x: number, isUpper: boolean): number;
  quantile(below: number, above: number): number;
  mode(): number;
  normalAbove(z: number): number;
  normalDeviate(tail: number): number;
}

export type Kernel = ReturnType<typeof newKernel>;

export function newKernel(): Exports & { readonly memory: WebAssembly.Memory } {
  return instantiate<Exports>(code);
}
