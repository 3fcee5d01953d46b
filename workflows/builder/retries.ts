/** Which errors are retried, and how patiently. Bad input and faults in the code are not retried at all. */
import type { Retrier } from "./language.ts";

function retrier(errors: readonly string[], attempts: number, longestDelay: number): Retrier {
  return {
    ErrorEquals: errors,
    IntervalSeconds: 1,
    MaxAttempts: attempts,
    BackoffRate: 2,
    MaxDelaySeconds: longestDelay,
    JitterStrategy: "FULL",
  };
}

/** A task that ran out of memory or time will most likely do so again. */
export const LOST_TASK = [
  "Sandbox.Timedout",
  "States.Timeout",
  "Runtime.OutOfMemory",
  "Runtime.ExitError",
  "Lambda.Unknown",
];

const SERVICE_FAULT = [
  "Lambda.ServiceException",
  "Lambda.AWSLambdaException",
  "Lambda.SdkClientException",
  "Lambda.ClientExecutionTimeoutException",
];

export const LAMBDA_RETRIES: readonly Retrier[] = [
  // A new account runs as few as 10 functions at once, so a task may wait long for its turn.
  retrier(["Lambda.TooManyRequestsException"], 200, 120),
  retrier(["TransientError", ...SERVICE_FAULT], 6, 30),
  retrier(LOST_TASK, 2, 10),
];

export const START_RETRIES: readonly Retrier[] = [
  retrier(["StepFunctions.ExecutionAlreadyExistsException"], 0, 1),
  retrier(["States.ALL"], 6, 30),
];
