/** Builds the `Task` that a stage's code is given. */
import { InputError } from "../../lib/errors.ts";
import { type Body, MissingError, sizeOf } from "../../lib/store/store.ts";
import { formatBytes } from "../../lib/units.ts";
import type { Claim } from "./claim.ts";
import { collectGarbage } from "./garbage.ts";
import { openInput } from "./input-access.ts";
import type { SkippedFile } from "./input-file.ts";
import { NOTES_PREFIX, scratchKeys } from "./layout.ts";
import type { Ledger } from "./ledger.ts";
import { OutputWriter } from "./output/writer.ts";
import { mergeRemarks, type Remarks } from "./remarks.ts";
import type { Session } from "./session.ts";
import { BASE_MEMORY_BYTES } from "./settings.ts";
import type { Slot } from "./slots.ts";
import type { Coordinator, Notes, Scratch } from "./stage.ts";
import { shorten } from "./stored-names.ts";
import { encodeValue, readValue } from "./values.ts";
import { WriteQueue } from "./write-queue.ts";

export interface Outcome<T> {
  readonly value: T;
  readonly remarks: Remarks;
  readonly ledger: Ledger;
  /** Scratch keys that the stage has finished with. */
  readonly release: readonly string[];
}

/** Calls a stage's code, and returns once all that it wrote is in the store. */
export async function perform<T>(
  session: Session,
  claim: Pick<Claim, "names" | "foreign" | "update">,
  writesOutput: boolean,
  work: (task: Coordinator<object>) => Promise<T>,
): Promise<Outcome<T>> {
  const { options, memoryBytes, inCloud } = await session.brief();
  // A small budget has no room for what the last task left.
  collectGarbage((memoryBytes - BASE_MEMORY_BYTES) / 4);
  const queue = new WriteQueue();
  const warnings = new Set<string>();
  const assumed = new Set<string>();
  const release: string[] = [];
  const skipped: SkippedFile[] = [];
  const scratchSizes = new Map<string, number>();
  const out = new OutputWriter(session, writesOutput ? claim : { names: [] }, queue);
  const task: Coordinator<object> = {
    options,
    memoryBytes,
    inCloud,
    inputs: async (option) => (await session.inputs())[option ?? ""] ?? [],
    open: (file) => openInput(file, session.open),
    scratch: scratchOf(session, queue, scratchSizes),
    out,
    notes: notesOf(session, out, claim.update?.isIncremental === true),
    identify: async (file) => (await import("./run-key.ts")).identify(file, session.open),
    warn: (message) => void warnings.add(message),
    assume: (sentence) => void assumed.add(sentence),
    skip: ({ name }, reason) => void skipped.push({ name, reason }),
    requireMemory(bytes, what, advice) {
      if (bytes + BASE_MEMORY_BYTES <= memoryBytes) return;
      throw new InputError(
        undefined,
        `${what} needs about ${formatBytes(bytes + BASE_MEMORY_BYTES)} of memory, and a task has ${formatBytes(memoryBytes)}. ${advice}`,
      );
    },
    freeScratchBytes: () => session.scratch.freeBytes(),
    foresee: async (figures) =>
      session.run.ceiling && (await import("./ceiling.ts")).checkWithFigures(session, figures),
    release: (...keys) => void release.push(...keys.map(scratchKeys.data)),
  };
  try {
    const value = await work(task);
    await out.flush();
    const ledger = { scratch: [...scratchSizes], journal: out.pages, skipped };
    return { value, remarks: await storedRemarks(session, [...warnings], [...assumed]), ledger, release };
  } catch (error) {
    // Lambda freezes a function that has answered, so no write may be left under way.
    await queue.flush().catch(() => undefined);
    throw error;
  }
}

async function storedRemarks(session: Session, warnings: string[], assumed: string[]): Promise<Remarks> {
  const renames = warnings.length + assumed.length > 0 ? (await session.naming()).renames : [];
  const stored = (lines: string[]): string[] => lines.map((line) => shorten(line, renames));
  return mergeRemarks([{ warnings: stored(warnings), assumed: stored(assumed) }]);
}

/** A note names its run, so that a task that runs twice does not take its own first try for the earlier result. */
function notesOf({ out, run }: Session, writer: OutputWriter, isIncremental: boolean): Notes {
  return {
    save: (key, value) => writer.write(NOTES_PREFIX + key, encodeValue({ attempt: run.attempt, value })),
    async find<Value>(key: Slot<Value>) {
      if (!isIncremental) return undefined;
      try {
        const note = await readValue<{ attempt: string; value: Value }>(out, NOTES_PREFIX + key);
        return note.attempt === run.attempt ? undefined : note.value;
      } catch (error) {
        if (error instanceof MissingError) return undefined;
        throw error;
      }
    },
  };
}

function scratchOf({ scratch }: Session, queue: WriteQueue, sizes: Map<string, number>): Scratch {
  const write = (key: string, body: Body): Promise<void> => {
    sizes.set(scratchKeys.data(key), sizeOf(body));
    return queue.write(scratch, scratchKeys.data(key), body);
  };
  return {
    write,
    save: (key, value) => write(key, encodeValue(value)),
    read: (key, start, end, into) => scratch.read(scratchKeys.data(key), { start, end, into }),
    load: (key) => readValue(scratch, scratchKeys.data(key)),
  };
}
