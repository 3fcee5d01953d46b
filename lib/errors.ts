/** Bad input or usage. It is never retried, and the CLI prints its message alone and exits with 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  /** `subject` is the file or flag at fault, as the user named it. `problem` gives the place, the cause and the way out. */
  constructor(subject: string | undefined, problem: string) {
    super(subject === undefined ? problem : `${subject}: ${problem}`);
  }
}

/** A failure that is not the input's fault and that the message explains, such as a full disk. Exit 1. */
export class RunError extends Error {
  override readonly name = "RunError";
}

/** A fault that may pass, such as throttling or a dropped connection. The workflow retries it. */
export class TransientError extends Error {
  override readonly name = "TransientError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function damagedAt(file: { readonly name: string }, place: string): InputError {
  return new InputError(file.name, `is cut short or damaged at ${place}. Fetch or export the file again.`);
}

/** A cloud run would pass its ceiling on cost. It is refused, but keeps its scratch: it resumes under a higher ceiling. */
export class CeilingError extends InputError {
  override readonly name: string = "CeilingError";
}
