/** How uploads and downloads tell of themselves. */
import { formatCount } from "../../lib/units.ts";
import type { JobName, RunRequest } from "../types.ts";

export type Observer = Pick<RunRequest<JobName>, "signal" | "onProgress" | "onNotice">;

export function countOf(files: number): string {
  return `${formatCount(files)} ${files === 1 ? "file" : "files"}`;
}

/** Shows a transfer as a stage. Call what it returns after each piece: it throws once the signal has aborted. */
export function meter(stage: string, total: number, { signal, onProgress }: Observer): () => void {
  let done = 0;
  onProgress?.({ stage, done, total });
  return () => {
    signal?.throwIfAborted();
    onProgress?.({ stage, done: ++done, total });
  };
}
