/** The package's exports. Each is a promise to later releases. */
export { InputError } from "../lib/errors.ts";
export { type Plan, type PlanRequest, plan } from "./plan.ts";
export { type Batch, type ResultArray, type ResultTable, read } from "./read.ts";
export { runs, start, status, stop } from "./remote.ts";
export { run } from "./run.ts";
export type { JobName, JobOptions, JobResult, RunRequest, RunStatus, StackRequest } from "./types.ts";
