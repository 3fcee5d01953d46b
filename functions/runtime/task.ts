/** Builds the `Task` that a stage's code is given. */
import { InputError } from "../../lib/errors.ts";
import { formatBytes } from "../../lib/units.ts";
import { CLAIM_CHECK_MS, type Claim, checkClaim, matcher } from "./claim.ts";
import { openInput } from "./input-access.ts";
import { scratchKeys } from "./layout.ts";
import { mergeRemarks, type Remarks } from "./remarks.ts";
import type { Session } from "./session.ts";
import { BASE_MEMORY_BYTES } from "./settings.ts";
import type { Coordinator, Output, Scratch } from "./stage.ts";
import { encodeValue, readValue } from "./values.ts";
import { WriteQueue } from "./write-queue.ts";

export interface Outcome<T> {
  readonly value: T;
  readonly remarks: Remarks;
  /** Scratch keys that the stage has finished with. */
  readonly release: readonly string[];
}

/** Calls a stage's code, and returns once all that it wrote is in the store. */
export async function perform<T>(
  session: Session,
  claim: Claim,
  writesOutput: boolean,
  work: (task: Coordinator<object>) => Promise<T>,
): Promise<Outcome<T>> {
  const { options, memoryBytes, inCloud } = await session.brief();
  const queue = new WriteQueue();
  const warnings = new Set<string>();
  const assumed = new Set<string>();
  const release: string[] = [];
  const task: Coordinator<object> = {
    options,
    memoryBytes,
    inCloud,
    inputs: async (option) => (await session.inputs())[option ?? ""] ?? [],
    open: (file) => openInput(file, session.open),
    scratch: scratchOf(session, queue),
    out: outputOf(session, queue, writesOutput ? claim.names : []),
    warn: (message) => void warnings.add(message),
    assume: (sentence) => void assumed.add(sentence),
    requireMemory(bytes, what, advice) {
      if (bytes + BASE_MEMORY_BYTES <= memoryBytes) return;
      throw new InputError(
        undefined,
        `${what} needs about ${formatBytes(bytes + BASE_MEMORY_BYTES)} of memory, and a task has ${formatBytes(memoryBytes)}. ${advice}`,
      );
    },
    freeScratchBytes: () => session.scratch.freeBytes(),
    release: (...keys) => void release.push(...keys.map(scratchKeys.data)),
  };
  try {
    const value = await work(task);
    await queue.flush();
    return { value, remarks: mergeRemarks([{ warnings: [...warnings], assumed: [...assumed] }]), release };
  } catch (error) {
    // Lambda freezes a function that has answered, so no write may be left under way.
    await queue.flush().catch(() => undefined);
    throw error;
  }
}

function scratchOf({ scratch }: Session, queue: WriteQueue): Scratch {
  return {
    write: (key, body) => queue.write(scratch, scratchKeys.data(key), body),
    save: (key, value) => queue.write(scratch, scratchKeys.data(key), encodeValue(value)),
    read: (key, start, end, into) => scratch.read(scratchKeys.data(key), { start, end, into }),
    load: (key) => readValue(scratch, scratchKeys.data(key)),
  };
}

function outputOf({ out, run }: Session, queue: WriteQueue, names: readonly string[]): Output {
  let isDeclared: ((key: string) => boolean) | undefined;
  let checkedAt = performance.now();
  return {
    async write(key, body, options) {
      isDeclared ??= matcher(names);
      if (!isDeclared(key))
        throw new Error(`${key} is not among the command's outputs, or the stage lacks writesOutput`);
      if (performance.now() - checkedAt > CLAIM_CHECK_MS) {
        await checkClaim(out, run);
        checkedAt = performance.now();
      }
      await queue.write(out, key, typeof body === "string" ? Buffer.from(body) : body, options);
    },
    async read(key, start, end) {
      await queue.flush();
      return out.read(key, { start, end });
    },
  };
}
