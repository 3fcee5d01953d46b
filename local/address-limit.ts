/**
 * Clusters often limit a process's addresses, with `ulimit -v`. By default V8 reserves 10 GB of them for each
 * WebAssembly memory, however small, and only flags given at the start of the process change that.
 */
import { readFileSync } from "node:fs";
import { RunError } from "../lib/errors.ts";

const GIBIBYTE = 2 ** 30;
const WASM_PAGE_BYTES = 2 ** 16;
/** Node's main thread and its libraries. */
const BASE_BYTES = GIBIBYTE;
/** A worker's heap, its buffers and its kernels' memories, in units of the largest such memory. */
const MEMORIES_PER_WORKER = 3;

const NO_GUARD_PAGES = "--disable-wasm-trap-handler";

/** In bytes. `Infinity` if there is none, and outside Linux. */
export function addressLimit(): number {
  try {
    return Number(/^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** Without guard pages, V8 still reserves a memory's greatest size. */
function largestMemory(limit: number): number {
  const share = Math.min(Math.max(limit / 32, 0.75 * GIBIBYTE), 2 * GIBIBYTE);
  return Math.min(share, Math.max(limit - BASE_BYTES, GIBIBYTE) / (MEMORIES_PER_WORKER + 1));
}

export function nodeFlagsFor(limit: number): string[] {
  return [NO_GUARD_PAGES, `--wasm-max-mem-pages=${Math.floor(largestMemory(limit) / WASM_PAGE_BYTES)}`];
}

export function workersWithin(limit: number): number {
  return Math.floor((limit - BASE_BYTES) / (MEMORIES_PER_WORKER * largestMemory(limit)));
}

/** A program that calls `run` cannot be started again for it, as the command is. */
export function explainLimit(error: unknown): unknown {
  if (!(error instanceof RunError && error.message.includes("out of memory") && lacksNodeFlags())) return error;
  const flags = nodeFlagsFor(addressLimit()).join(" ");
  return new RunError(`A task ran out of addresses, which ulimit -v limits. Start Node with ${flags}.`);
}

/** Whether this process has a limit, and was started without the flags that it needs. */
export function lacksNodeFlags(): boolean {
  return addressLimit() < Infinity && !process.execArgv.includes(NO_GUARD_PAGES);
}
