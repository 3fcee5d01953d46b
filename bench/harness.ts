/** What every job's benchmark uses: timing the whole command, calling a peer, and printing. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { table } from "../cli/terminal.ts";
import type { Result } from "../functions/runtime/result.ts";
import { DEFAULT_TASK_MEBIBYTES, MEBIBYTE } from "../functions/runtime/settings.ts";

/** Cases by name. A `long` one runs only when named, or with `--all`. */
export type Benchmark = Readonly<
  Record<string, { readonly description: string; readonly long?: boolean; run(): Promise<void> }>
>;

/** A command line of `sheaf`, less `--out` and `--workers`. */
export type Args = readonly (string | number)[];

/** A job's run for `--sweep`, and the values of `--partition-size` to try. */
export interface Sweep {
  readonly description: string;
  readonly sizes: readonly number[];
  args(): Promise<Args>;
}

export interface Timing<Summary> {
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
  /** Of the whole process, as the operating system saw it. */
  readonly peakMemoryBytes: number;
  readonly result: Result<object, Summary>;
  readonly out: string;
}

const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const CLI = join(ROOT, "dist/cli.js");
const ROUNDS = Number(process.env.SHEAF_ROUNDS ?? 3);
/** Inputs are kept here between runs. */
export const FOLDER = process.env.SHEAF_BENCH ?? join(ROOT, ".bench");

/** Loaded before the CLI, to hand the process's own account of itself to the parent. */
const REPORT_USAGE = `data:text/javascript,${encodeURIComponent(
  'import{writeSync}from"node:fs";import{isMainThread}from"node:worker_threads";if(isMainThread)process.on("exit",()=>writeSync(3,JSON.stringify(process.resourceUsage())))',
)}`;

/** The folder `name`, which `make` fills the first time. */
export async function inputFolder(name: string, make: (folder: string) => Promise<void> | void): Promise<string> {
  const folder = join(FOLDER, name);
  if (existsSync(folder)) return folder;
  const partial = `${folder}.partial`;
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial, { recursive: true });
  await make(partial);
  renameSync(partial, folder);
  return folder;
}

/** Times the whole command, start-up and writing included. The output stays until the next call, which may `--update` it. */
export function timeSheaf<Summary = Record<string, unknown>>(args: Args, workers = 1): Timing<Summary> {
  const out = join(FOLDER, "out");
  if (!args.includes("--update")) rmSync(out, { recursive: true, force: true });
  const command = ["--import", REPORT_USAGE, CLI, ...args.map(String), "--out", out, "--workers", String(workers)];
  const started = performance.now();
  const { status, output } = spawnSync(process.execPath, command, {
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe", "pipe"],
  });
  const wallSeconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`sheaf ${args.join(" ")} failed:\n${output[2]}`);
  const usage: NodeJS.ResourceUsage = JSON.parse(output[3] as string);
  const result = JSON.parse(readFileSync(join(out, "result.json"), "utf8"));
  return {
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    wallSeconds,
    peakMemoryBytes: usage.maxRSS * 1024,
    result,
    out,
  };
}

/**
 * Runs a peer's script on one thread and returns the JSON of its last line. The program comes from the conda
 * environment `$SHEAF_PEERS/ENVIRONMENT` (by default under `~/.cache/sheaf-peers`) if there is one, else from the PATH.
 */
export function runPeer<Answer>(environment: string, program: string, args: readonly (string | number)[]): Answer {
  const installed = join(process.env.SHEAF_PEERS ?? join(homedir(), ".cache/sheaf-peers"), environment, "bin", program);
  // Forcing a core type would hold OpenBLAS to slower kernels than it picks itself.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...inherited } = process.env;
  const env = { ...inherited, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };
  const { status, stdout, stderr, error } = spawnSync(existsSync(installed) ? installed : program, args.map(String), {
    encoding: "utf8",
    env,
  });
  if (status !== 0)
    throw new Error(`The peer failed. bench/README.md says how to install it.\n${error?.message ?? stderr}`);
  return JSON.parse(stdout.trim().split("\n").at(-1) as string);
}

/** Times Sheaf and then its peer, three times over, and returns the round with the middle ratio of their CPU seconds. */
export function race<Summary, Peer extends { readonly cpuSeconds: number }>(
  args: Args,
  timePeer: (run: Timing<Summary>) => Peer,
): { sheaf: Timing<Summary>; peer: Peer; ratio: number } {
  const rounds = Array.from({ length: ROUNDS }, () => {
    const sheaf = timeSheaf<Summary>(args);
    const peer = timePeer(sheaf);
    return { sheaf, peer, ratio: peer.cpuSeconds / sheaf.cpuSeconds };
  }).sort((a, b) => a.ratio - b.ratio);
  console.log(`The peer takes ${rounds.map(({ ratio }) => ratio.toFixed(2)).join(", ")} times as long.`);
  return rounds[ROUNDS >> 1];
}

export const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(0);

export function printTable(rows: readonly (readonly string[])[]): void {
  console.log(table(rows));
}

/** Prints whether a target holds. One that does not makes the benchmark exit with 1. */
export function target(what: string, holds: boolean): void {
  console.log(`${holds ? "met" : "MISSED"}: ${what}`);
  if (!holds) process.exitCode = 1;
}

export function targetMemory(peakMemoryBytes: number): void {
  target("memory stays inside the budget", peakMemoryBytes <= DEFAULT_TASK_MEBIBYTES * MEBIBYTE);
}
