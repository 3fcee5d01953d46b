/** What a cloud run costs, and the ceiling that it may not pass. */
import { CeilingError } from "../../lib/errors.ts";
import { formatBytes, formatCount } from "../../lib/units.ts";
import type { StageForecast } from "./command.ts";
import { withRuntime } from "./load.ts";
import type { StageRecord } from "./result.ts";

/** AWS list prices in US dollars, for us-east-1 in December 2026. */
export const PRICES = {
  asOf: "us-east-1, December 2026",
  stateTransition: 0.025 / 1000,
  /** On Arm, which the stack deploys. */
  lambdaGibibyteSecond: 0.0000133334,
  lambdaCall: 0.2 / 1e6,
  /** A PUT or a LIST. */
  s3Write: 0.005 / 1000,
  s3Read: 0.0004 / 1000,
  s3ByteMonth: 0.023 / 1e9,
  downloadedByte: 0.09 / 1e9,
  /** The bucket sends EventBridge one for each object that is written or deleted. */
  event: 1 / 1e6,
} as const;

/** A Map's child starts, and then runs its one state. */
const TRANSITIONS_PER_TASK = 2;

export interface Pricing {
  readonly memoryBytes: number;
  /** Whether the result goes to a local folder. */
  readonly isDownloaded?: boolean;
}

export interface Cost {
  /** All of it: the run, and a month's storage of its result or else its download. */
  readonly dollars: number;
  readonly resultBytes: number;
}

interface Use {
  readonly transitions: number;
  readonly cloudSeconds: number;
  readonly calls: number;
  readonly reads: number;
  readonly writes: number;
}

function costOf(uses: readonly Use[], resultBytes: number, { memoryBytes, isDownloaded }: Pricing): Cost {
  const sum = (figure: keyof Use): number => uses.reduce((total, use) => total + use[figure], 0);
  const dollars =
    sum("transitions") * PRICES.stateTransition +
    sum("cloudSeconds") * (memoryBytes / 2 ** 30) * PRICES.lambdaGibibyteSecond +
    sum("calls") * PRICES.lambdaCall +
    sum("writes") * (PRICES.s3Write + PRICES.event) +
    sum("reads") * PRICES.s3Read +
    resultBytes * (isDownloaded ? PRICES.downloadedByte : PRICES.s3ByteMonth);
  return { dollars, resultBytes };
}

export function forecastCost(stages: readonly StageForecast[], pricing: Pricing): Cost {
  const resultBytes = stages.reduce((sum, stage) => sum + (stage.resultBytes ?? 0), 0);
  return costOf(stages.map(withRuntime), resultBytes, pricing);
}

/** By the stages' own measurements. */
export function costSoFar(stages: readonly StageRecord[], resultBytes: number, pricing: Pricing): Cost {
  const uses = stages.map(({ tasks, taskSeconds, requests, writes = 0 }) => {
    const transitions = TRANSITIONS_PER_TASK * tasks;
    return { transitions, cloudSeconds: taskSeconds, calls: tasks, reads: requests - writes, writes };
  });
  return costOf(uses, resultBytes, pricing);
}

export function formatDollars(dollars: number): string {
  if (dollars >= 100) return `$${formatCount(dollars)}`;
  return `$${dollars >= 0.01 ? dollars.toFixed(2) : Number(dollars.toPrecision(2))}`;
}

export function checkCeiling({ dollars, resultBytes }: Cost, maxCost: number, what: "would cost" | "has cost"): void {
  if (dollars <= maxCost) return;
  const result = resultBytes > 0 ? `, with its result of ${formatBytes(resultBytes)}` : "";
  throw new CeilingError(
    undefined,
    `This run ${what} about ${formatDollars(dollars)}${result}, and the ceiling is ${formatDollars(maxCost)}. ` +
      "Raise --max-cost, or maxCost in the request or the stack, and it goes on from where it is.",
  );
}
