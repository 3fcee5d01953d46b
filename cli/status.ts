/** What the CLI says of cloud runs that it does not wait for. */

import { runs, status, stop } from "../api/remote.ts";
import type { RunStatus, StackRequest } from "../api/types.ts";
import { isDownloaded } from "../functions/runtime/deployment.ts";
import type { Flags } from "./flags.ts";
import { commandLine } from "./summary.ts";
import { print, printJson } from "./terminal.ts";

const RESUME = "Run its command again to resume it.";

export async function printStatus(tool: "status" | "stop", run: string, flags: Flags): Promise<void> {
  const request = flags as StackRequest;
  const found = await { status, stop }[tool](run, request);
  if (flags.json) printJson(found);
  else print(describe(found, request));
}

export async function printRuns(flags: Flags): Promise<void> {
  const found = await runs(flags as StackRequest);
  if (flags.json) return printJson(found);
  if (found.length === 0) return print("There were no runs in the last 14 days.");
  const width = found.reduce((most, { name }) => Math.max(most, name.length), 0);
  for (const { name, state, startedAt, endedAt, upload, out } of found) {
    const time = (startedAt ?? endedAt ?? "").replace(/T(.{8}).*/, " $1Z");
    print(`${name.padEnd(width)}  ${state.padEnd(8)}  ${time.padEnd(20)}  ${upload ?? out}`);
  }
}

/** The commands that look after a run. */
export function howToFollow(name: string, { stack, endpoint }: StackRequest): string {
  const flags = [...(stack ? ["--stack", stack] : []), ...(endpoint ? ["--endpoint", endpoint] : [])];
  return [
    "To wait for the result, run the same command without --detach.",
    `To see where it stands:  ${commandLine("status", name, ...flags)}`,
    `To stop it:              ${commandLine("stop", name, ...flags)}`,
  ].join("\n");
}

function describe(found: RunStatus, { endpoint }: StackRequest): string {
  const { name, state, out, executions, executionArn, progress, error, upload, startedAt, endedAt } = found;
  const rows = [
    ["stage", progress && `${progress.stage}, ${progress.done} of ${progress.total} done`],
    ["error", error],
    ["upload", upload],
    ["out", out],
    ["started", startedAt],
    ["ended", endedAt],
    ["execution", executions > 1 ? `${executionArn}, the last of ${executions}` : executionArn],
  ].flatMap(([label, text]) => (text ? [`  ${label?.padEnd(9)}  ${text}`] : []));
  const advice = {
    queued: undefined,
    refused: undefined,
    running: undefined,
    failed: undefined,
    stopped: RESUME,
    finished: isDownloaded(out)
      ? "If the result is not in its folder yet, run its command again, without --detach, to bring it down."
      : `To see it:  ${commandLine("view", out, ...(endpoint ? ["--endpoint", endpoint] : []))}`,
  }[state];
  return [`${name}: ${state}`, ...rows, ...(advice ? ["", advice] : [])].join("\n");
}
