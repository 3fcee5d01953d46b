import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** A collection between tasks also drops much compiled code. At half of this, polygonize takes a third longer. */
const WORTH_COLLECTING = 128 * 2 ** 20;
let collect: (() => void) | undefined;

/**
 * Frees dead typed arrays and WebAssembly memories now, if all of them take `fromBytes`. They lie outside the heap,
 * where V8 is slow to miss them, and a warm worker would start its next task with the last one's data resident.
 */
export function collectGarbage(fromBytes = WORTH_COLLECTING): void {
  if (process.memoryUsage().external < fromBytes) return;
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  // The second pass waits for the first one's buffers to be swept.
  collect();
  collect();
}
