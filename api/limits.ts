/** Holds a forecast against AWS's published limits. */

import { cloudWallSeconds, type Load, widthOf } from "../functions/runtime/load.ts";
import { DEFAULT_SETTINGS, MEBIBYTE } from "../functions/runtime/settings.ts";
import { formatBytes, formatCount, formatSeconds } from "../lib/units.ts";

export const LIMITS = {
  taskMemoryBytes: { label: "Task memory", format: formatBytes },
  taskSeconds: { label: "Task time", format: formatSeconds },
  payloadBytes: { label: "Payload of a state", format: formatBytes },
  mapItems: { label: "Items of a Map", format: formatCount },
  writesPerSecond: { label: "S3 writes a second", format: formatCount },
  readsPerSecond: { label: "S3 reads a second", format: formatCount },
  historyEvents: { label: "Events of an execution", format: formatCount },
} as const;

export interface Limit {
  readonly name: keyof typeof LIMITS;
  readonly highest: number;
  readonly allowed: number;
  /** The stage that comes nearest. */
  readonly stage?: string;
}

const LAMBDA = { seconds: 900, memoryBytes: 10_240 * MEBIBYTE, concurrency: 1000 };
const STEP_FUNCTIONS = { payloadBytes: 256 * 1024, mapItems: 100e6 };
export const S3_PER_SECOND = { writes: 3500, reads: 5500 };
/** Allowed for the runtime's share of a state, and for a job's state of fixed size: full lists of remarks are most of it. */
const CURSOR_BYTES = 88e3;
/** A Map's output, before it is dropped, is an array with one empty object for each child. */
const CHILD_OUTPUT_BYTES = 3;
const HANDOVER_EVENTS = DEFAULT_SETTINGS.historyLimit / 2;

interface Rule extends Pick<Limit, "name" | "allowed"> {
  figure(load: Load): number;
  /** Follows the stage's name. */
  warning(figure: number, load: Load): string;
}

function stageRules(memoryBytes: number, concurrency: number): Rule[] {
  const rate = (kind: "writes" | "reads"): Rule => ({
    name: `${kind}PerSecond`,
    allowed: S3_PER_SECOND[kind],
    figure: (load) => load[kind] / cloudWallSeconds(load, concurrency),
    warning(figure, load) {
      // Fewer tasks at once lower the rate only once their total time, and not the longest, sets the stage's.
      const fitting = Math.floor((load.cloudSeconds * S3_PER_SECOND[kind]) / load[kind]);
      return `makes about ${formatCount(Math.ceil(figure))} ${kind} a second, and S3 allows ${formatCount(S3_PER_SECOND[kind])} a prefix before it throttles. A concurrency of ${Math.min(fitting, Math.floor(widthOf(load, concurrency)))} stays below that.`;
    },
  });
  return [
    {
      name: "taskMemoryBytes",
      allowed: memoryBytes,
      figure: (load) => load.peakMemoryBytes,
      warning: (figure) =>
        `needs about ${formatBytes(figure)} a task, and the budget is ${formatBytes(memoryBytes)}. Change --partition-size, or raise --task-memory.`,
    },
    {
      name: "taskSeconds",
      allowed: LAMBDA.seconds,
      figure: (load) => load.longestCloudSeconds,
      warning: (figure, { unitsPerTask }) =>
        `has a task of about ${formatSeconds(figure)} on Lambda, which stops at 15 min. ${unitsPerTask > 1 ? "Split the input, or run it without --cloud." : "Lower --partition-size."}`,
    },
    {
      name: "payloadBytes",
      allowed: STEP_FUNCTIONS.payloadBytes,
      figure: ({ items }) => Math.max(CURSOR_BYTES, CHILD_OUTPUT_BYTES * items),
      warning: (figure) =>
        `hands on a state of about ${formatBytes(figure)}, and Step Functions allows 256 KiB. Split the input.`,
    },
    {
      name: "mapItems",
      allowed: STEP_FUNCTIONS.mapItems,
      figure: (load) => load.items,
      warning: (figure) => `has ${formatCount(figure)} items, and a Map takes 100 million. Raise --partition-size.`,
    },
    rate("writes"),
    rate("reads"),
  ];
}

const eventsOf = (loads: readonly Load[]): number => loads.reduce((sum, load) => sum + load.events, 0);

export function executionsOf(loads: readonly Load[]): number {
  return Math.max(1, Math.ceil(eventsOf(loads) / HANDOVER_EVENTS));
}

export function checkLimits(
  loads: readonly Load[],
  memoryBytes: number,
  concurrency: number,
): { limits: Limit[]; notes: string[]; warnings: string[] } {
  const limits: Limit[] = [];
  const warnings: string[] = [];
  for (const { name, allowed, figure, warning } of stageRules(memoryBytes, concurrency)) {
    const highest = Math.max(0, ...loads.map(figure));
    const stage = loads.find((load) => figure(load) === highest)?.name;
    limits.push({ name, highest: Math.ceil(highest), allowed, stage });
    for (const load of loads)
      if (figure(load) > allowed) warnings.push(`Stage "${load.name}" ${warning(figure(load), load)}`);
  }
  // An execution hands over at the end of the turn in which its history became half full.
  const longestHistory = HANDOVER_EVENTS + loads.reduce((sum, load) => sum + load.events / load.turns, 0);
  const highest = Math.ceil(Math.min(eventsOf(loads), longestHistory));
  limits.push({ name: "historyEvents", highest, allowed: DEFAULT_SETTINGS.historyLimit });
  if (memoryBytes > LAMBDA.memoryBytes) warnings.push("A Lambda has at most 10,240 MiB. Lower --task-memory.");
  if (loads.some((load) => widthOf(load, concurrency) > LAMBDA.concurrency))
    warnings.push("An account runs 1,000 Lambdas at once unless its quota is raised.");
  return { limits, notes: notesOn(loads), warnings };
}

function notesOn(loads: readonly Load[]): string[] {
  const executions = executionsOf(loads);
  const chain = `The run makes about ${formatCount(eventsOf(loads))} history events, so a chain of ${formatCount(executions)} executions carries it.`;
  return [
    ...loads
      .filter(({ unitsPerTask }) => unitsPerTask > 1)
      .map(
        ({ name, unitsPerTask }) =>
          `Stage "${name}" has more than ${formatCount(DEFAULT_SETTINGS.manifestItems)} items, so each task takes ${formatCount(unitsPerTask)}.`,
      ),
    ...(executions > 1 ? [chain] : []),
  ];
}
