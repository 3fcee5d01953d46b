/** How a job scales: with more work, and with more workers. */
import { spawnSync } from "node:child_process";
import type { Plan } from "../api/plan.ts";
import { formatCount } from "../lib/units.ts";
import { type Args, CLI, megabytes, printTable, type Timing, target, targetMemory, timeSheaf } from "./harness.ts";

/** Allowed beyond what the job needs, for the machine's noise and for garbage that waits to be collected. */
const SLACK = 1.25;

/**
 * Runs `large`, which is `times` the work of `small` at the same `--partition-size`. The small run is timed before and
 * after it, since a machine's speed drifts.
 */
export function compareGrowth(small: Args, large: Args, times: number, checksForecast = true): void {
  const [before, grown, after] = [small, large, small].map((args) => timeSheaf(args));
  const seconds = (before.cpuSeconds + after.cpuSeconds) / 2;
  const peak = Math.max(before.peakMemoryBytes, after.peakMemoryBytes);
  printTable([
    ["Work", "CPU s", "Peak MB"],
    ["1", seconds.toFixed(1), megabytes(peak)],
    [String(times), grown.cpuSeconds.toFixed(1), megabytes(grown.peakMemoryBytes)],
  ]);
  const growth = grown.cpuSeconds / seconds;
  target(`${times} times the work takes ${growth.toFixed(1)} times as long`, growth <= SLACK * times);
  target("peak memory stays within a quarter", grown.peakMemoryBytes <= SLACK * peak);
  targetMemory(grown.peakMemoryBytes);
  if (checksForecast) compareForecast(large, grown);
}

/** Holds `sheaf plan` against the run that it forecasts. */
export function compareForecast(args: Args, { result, peakMemoryBytes }: Timing<unknown>): void {
  const { stdout } = spawnSync(process.execPath, [CLI, "plan", ...args.map(String), "--json"], { encoding: "utf8" });
  const plan: Plan = JSON.parse(stdout);
  const sides = [plan.stages, result.stages];
  const names = [...new Set(sides.flat().map(({ name }) => name))];
  const sums = (figure: "tasks" | "requests" | "taskSeconds", name?: string): number[] =>
    sides.map((stages) =>
      stages.reduce((sum, stage) => sum + ((name ?? stage.name) === stage.name ? stage[figure] : 0), 0),
    );
  const peaks = (name: string): number[] =>
    sides.map((stages) => stages.find((stage) => stage.name === name)?.peakMemoryBytes ?? 0);
  const rowOf = (name: string | undefined, memory: readonly number[]): string[] => [
    name ?? "all",
    sums("tasks", name).map(formatCount).join(" / "),
    sums("requests", name).map(formatCount).join(" / "),
    sums("taskSeconds", name)
      .map((seconds) => seconds.toFixed(1))
      .join(" / "),
    memory.map(megabytes).join(" / "),
  ];
  printTable([
    ["Forecast / measured", "Tasks", "Requests", "Task s", "Peak MB"],
    ...names.map((name) => rowOf(name, peaks(name))),
    rowOf(undefined, [plan.peakMemoryBytes, peakMemoryBytes]),
  ]);
  const isNear = ([forecast, measured]: readonly number[]): boolean => Math.abs(Math.log2(forecast / measured)) <= 1;
  target(
    "the forecast's tasks, requests, time and memory are within a factor of two",
    [sums("tasks"), sums("requests"), sums("taskSeconds"), [plan.peakMemoryBytes, peakMemoryBytes]].every(isNear),
  );
}

/** Wall time, so nothing else may be running. Two workers are timed before and after one. */
export function compareWorkers(args: Args): void {
  const [before, one, after] = [2, 1, 2].map((workers) => timeSheaf(args, workers).wallSeconds);
  const two = (before + after) / 2;
  console.log(`One worker takes ${one.toFixed(1)} s, and two take ${before.toFixed(1)} s and ${after.toFixed(1)} s.`);
  target(`two workers are ${(one / two).toFixed(2)} times as fast as one, against 1.6`, one >= 1.6 * two);
}
