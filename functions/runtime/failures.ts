/** Errors cross Lambda and Step Functions as a name and a message. This gives them their meaning back. */
import { CeilingError, InputError, RunError, TransientError } from "../../lib/errors.ts";
import { MissingError } from "../../lib/store/store.ts";
import { Superseded } from "./checkpoints.ts";
import type { Failure } from "./protocol.ts";

const OUT_OF_MEMORY = "ran out of memory. Lower --partition-size, or give tasks more memory";
const OUT_OF_TIME = "ran out of time. Lower --partition-size";
const LOST = "ended without an answer, most often for lack of memory. Run again to resume, or lower --partition-size";
const LOST_TASKS: Readonly<Record<string, string>> = {
  "Runtime.OutOfMemory": OUT_OF_MEMORY,
  "Sandbox.Timedout": OUT_OF_TIME,
  "States.Timeout": OUT_OF_TIME,
  "Runtime.ExitError": LOST,
  "Lambda.Unknown": LOST,
};

/** The error that a caught failure, or a failed execution, stands for. */
export function errorOf(failure: Failure, knownStage?: string): InputError | RunError {
  const { errorMessage: message = failure.Cause ?? "", stage = knownStage } = fieldsOf(failure.Cause);
  if (failure.Error === "InputError") return new InputError(undefined, message);
  if (failure.Error === "CeilingError") return new CeilingError(undefined, message);
  if (failure.Error === "RunError") return new RunError(message);
  if (failure.Error === "TransientError") return new RunError(`${message} Retrying did not help. Run again to resume.`);
  const task = stage === undefined ? "A task" : `A task of stage "${stage}"`;
  if (Object.hasOwn(LOST_TASKS, failure.Error)) return new RunError(`${task} ${LOST_TASKS[failure.Error]}.`);
  return new RunError(`${task} failed with ${failure.Error}: ${message}`);
}

/** Lambda's causes are JSON with a message, and the state machine's own name the stage. */
function fieldsOf(cause = ""): { errorMessage?: string; stage?: string } {
  try {
    return JSON.parse(cause) ?? {};
  } catch {
    return {};
  }
}

/** Leaves the errors that the state machine knows by name, and puts any other into words. */
export function nameError(error: unknown, stage: string): Error {
  if (
    error instanceof InputError ||
    error instanceof RunError ||
    error instanceof TransientError ||
    error instanceof Superseded
  )
    return error;
  if (error instanceof MissingError) {
    return new RunError(`Stage "${stage}" needs a file that has been removed: ${error.message}. Run again to resume.`);
  }
  if (error instanceof RangeError && /allocation failed|could not allocate|out of memory/i.test(error.message)) {
    return errorOf({ Error: "Runtime.OutOfMemory" }, stage);
  }
  return new RunError(
    `Stage "${stage}" met a fault in Sheaf. Please report it.\n${error instanceof Error ? error.stack : String(error)}`,
  );
}
