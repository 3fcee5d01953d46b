import { type OpenStore, openStore } from "../../lib/store/open.ts";

export const MEBIBYTE = 2 ** 20;
/** The size at which a Lambda has one whole vCPU. */
export const DEFAULT_TASK_MEBIBYTES = 1769;
/** What Node, the bundle and the runtime take of a task's memory before it reads any data. */
export const BASE_MEMORY_BYTES = 120 * MEBIBYTE;

/** How a function runs workflows. None of it changes a result beyond rounding. */
export interface Settings {
  readonly openStore: OpenStore;
  /** Step Functions' limit on an execution's events. A run goes on in a new execution at half of it. */
  readonly historyLimit: number;
  /** The most tasks of one fan-out at once. */
  readonly concurrency: number;
  /** The most items in a manifest. More units of work are packed several to an item. */
  readonly manifestItems: number;
  /** The most task records that one function reads. More are merged as a tree. */
  readonly fanIn: number;
  /** Nothing is released, so that `sheaf replay` can run any task again. */
  readonly keepsScratch?: boolean;
  /** Each call prints a line of JSON as it starts and as it ends. */
  readonly logsTasks?: boolean;
}

export const DEFAULT_SETTINGS: Settings = {
  openStore,
  historyLimit: 25_000,
  concurrency: 500,
  manifestItems: 50_000,
  fanIn: 256,
};

/** The stack sets the limits on its functions. */
export function settingsFromEnvironment(env: NodeJS.ProcessEnv = process.env): Settings {
  return {
    ...DEFAULT_SETTINGS,
    historyLimit: Number(env.SHEAF_HISTORY_LIMIT ?? DEFAULT_SETTINGS.historyLimit),
    concurrency: Number(env.SHEAF_MAX_CONCURRENCY ?? DEFAULT_SETTINGS.concurrency),
    keepsScratch: env.SHEAF_KEEP_SCRATCH === "1",
    logsTasks: env.AWS_LAMBDA_FUNCTION_NAME !== undefined,
  };
}
