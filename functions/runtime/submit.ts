/** Claims an output and prepares scratch, after which an execution can start. The CLI and ingestion both come here. */
import { randomBytes } from "node:crypto";
import { InputError } from "../../lib/errors.ts";
import { deleteUnder, encodeJson, findWholeJson } from "../../lib/store/objects.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { AccessError, type Store } from "../../lib/store/store.ts";
import { syncFiles } from "../../lib/store/sync.ts";
import { isS3, normalizeUrl, parseS3 } from "../../lib/store/url.ts";
import { BUILD } from "./build.ts";
import { latestKey, removeScratch, type StoredCheckpoint } from "./checkpoints.ts";
import { type Claim, createClaim, isFinished, ownerOf, recoverClaim, TAKEOVER_MS, writeClaim } from "./claim.ts";
import { RESULT_KEY, scratchKeys } from "./layout.ts";
import { inspectResult, inspectWork } from "./output/damage.ts";
import { surveyOutput } from "./output/ownership.ts";
import { removeJournal } from "./output/record.ts";
import { canBuildOn } from "./output/update-base.ts";
import type { RunRef } from "./protocol.ts";
import type { InputLists, ResolvedRequest } from "./request.ts";
import { type Brief, openSession, type Session } from "./session.ts";
import type { InputFile } from "./stage.ts";

export interface Destination {
  readonly out: string;
  readonly overwrite: boolean;
  /** Set for a run on Step Functions: the stack's bucket, which then holds scratch. */
  readonly stackBucket?: string;
}

export interface Submission {
  readonly run: RunRef;
  /** `restarted`: the same run was there, but damaged. A `finished` one needs no execution. */
  readonly status: "new" | "resumed" | "restarted" | "finished";
  /** What to tell the user. */
  readonly notice?: string;
}

interface Attempt {
  readonly request: ResolvedRequest;
  readonly destination: Destination;
  readonly open: OpenStore;
}

/** Another command has changed the output in the meantime, so all must be looked at again. */
const LOOK_AGAIN = undefined;

export async function submit(request: ResolvedRequest, destination: Destination, open: OpenStore): Promise<Submission> {
  try {
    for (;;) {
      const submission = await tryToClaim({ request, destination, open });
      if (submission) return submission;
    }
  } catch (error) {
    throw error instanceof AccessError ? new InputError("--out", error.message) : error;
  }
}

async function tryToClaim(attempt: Attempt): Promise<Submission | undefined> {
  const { request, destination, open } = attempt;
  const out = await open(destination.out);
  const held = await recoverClaim(out, destination.overwrite ? request.names : undefined);
  if (!held || held.phase === "abandoned") return takeOver(attempt, held);
  const finished = await isFinished(out, held);
  if (request.update && (finished || held.key !== request.key))
    return takeOver(attempt, held, { mayBeAlive: !finished });
  if (held.key !== request.key) {
    if (destination.overwrite) return takeOver(attempt, held, { mayBeAlive: !finished });
    const what = finished ? "the result of another run" : "another run, which is unfinished";
    const cause = held.build === BUILD ? "the command, options or input differ" : "another build of Sheaf began it";
    throw new InputError(
      destination.out,
      `holds ${what}: ${cause}. Add --overwrite to replace it, or choose another --out.`,
    );
  }
  if (!finished) return resumeOrRestart(attempt, held);
  return destination.overwrite ? takeOver(attempt, held) : confirmOrRestart(attempt, held);
}

async function confirmOrRestart(attempt: Attempt, held: Claim): Promise<Submission | undefined> {
  const { out, scratch, run } = await sessionOf(attempt, held);
  const damage = await damageUnlessEdited(attempt, out, held);
  if (damage) return takeOver(attempt, held, { damage: `The result is incomplete. ${damage}` });
  // The command that finished it may have been killed before it got this far.
  await syncFiles(out.url, [RESULT_KEY]);
  await removeJournal(out, held.attempt);
  await removeScratch(scratch);
  return { run, status: "finished", notice: "This run has finished already. Add --overwrite to run it again." };
}

async function damageUnlessEdited({ destination }: Attempt, out: Store, held: Claim): Promise<string | undefined> {
  const { damage, edited } = await inspectResult(out, held.attempt);
  if (edited === undefined) return damage;
  throw new InputError(
    destination.out,
    `${edited} has changed since this run wrote it. Add --overwrite to replace it, or choose another --out.`,
  );
}

async function resumeOrRestart(attempt: Attempt, held: Claim): Promise<Submission | undefined> {
  const session = await sessionOf(attempt, held);
  const { out, scratch, run } = session;
  const position = await latestKey(scratch);
  const found = await inspectWork(session);
  const inputs = await findWholeJson<InputLists>(scratch, scratchKeys.inputs);
  const naming = await findWholeJson(scratch, scratchKeys.naming);
  const damage = found.damage ?? (inputs && naming ? undefined : "Its list of inputs is lost");
  const spoilt = found.spoilt ?? [];
  // A live run releases scratch as it goes, which looks like damage. It was checked at its own start.
  const latest = await latestKey(scratch);
  const isAlive = latest !== undefined && latest !== position;
  if (await isFinished(out, held)) return LOOK_AGAIN;
  if (damage && !isAlive) {
    // It may be a finished run that has lost its `result.json`.
    if (!attempt.destination.overwrite) await damageUnlessEdited(attempt, out, held);
    return takeOver(attempt, held, { damage: `The run cannot resume. ${damage}`, isRestarted: true });
  }
  await writeBrief(attempt, scratch, inputs);
  if (isAlive || spoilt.length === 0)
    return { run, status: "resumed", notice: "Resuming an unfinished run. Its finished work is kept." };
  await scratch.delete(spoilt);
  const tasks = spoilt.length === 1 ? "1 task" : `${spoilt.length} tasks`;
  const notice = `Resuming an unfinished run. The work of ${tasks} is missing or cut short, and is done again.`;
  return { run, status: "resumed", notice };
}

interface Reasons {
  readonly mayBeAlive?: boolean;
  /** Why the same run starts afresh. */
  readonly damage?: string;
  readonly isRestarted?: boolean;
}

/** Claims the output for a run that starts from its beginning. */
async function takeOver(
  attempt: Attempt,
  held: Claim | undefined,
  { mayBeAlive, damage, isRestarted = false }: Reasons = {},
): Promise<Submission | undefined> {
  const { request, destination } = attempt;
  const { key, names } = request;
  const { out, scratch, run } = await sessionOf(attempt, { key, attempt: randomBytes(5).toString("hex") });
  const hasChanged = async (): Promise<boolean> => (await recoverClaim(out, names))?.attempt !== held?.attempt;
  const update = request.update && { isIncremental: await canBuildOn(out, held, request, destination) };
  const earlier = { held, journal: await confirmedJournal(attempt, ownerOf(held)), isRestarted };
  const others = await surveyOutput(out, destination.out, request, earlier).catch(async (error: unknown) => {
    if (error instanceof InputError && (await hasChanged())) return LOOK_AGAIN;
    throw error;
  });
  // Of two commands that both find damage, the second joins the first.
  if (!others || (held && (await hasChanged()))) return LOOK_AGAIN;

  await scratch.write(scratchKeys.marker, new Uint8Array(0));
  await writeBrief(attempt, scratch);
  const claim: Claim = {
    formatVersion: 1,
    key,
    build: BUILD,
    attempt: run.attempt,
    command: request.command,
    options: request.storedOptions,
    update,
    names,
    isRecorded: true,
    ...others,
    phase: "reading",
    replaces: held,
    quietAt: mayBeAlive ? Date.now() + TAKEOVER_MS : undefined,
  };
  if (held) await writeClaim(out, claim);
  else if (!(await createClaim(out, claim))) {
    await deleteUnder(scratch, "");
    return LOOK_AGAIN;
  }
  return damage ? { run, status: "restarted", notice: `${damage}, so it starts afresh.` } : { run, status: "new" };
}

/** The pages of a run's journal that its checkpoint knows of. */
async function confirmedJournal(attempt: Attempt, claim: Claim | undefined): Promise<readonly string[]> {
  if (!claim?.isRecorded) return [];
  const { scratch } = await sessionOf(attempt, claim);
  const key = await latestKey(scratch);
  const stored = key === undefined ? undefined : await findWholeJson<Partial<StoredCheckpoint>>(scratch, key);
  return stored?.ledger?.journal ?? [];
}

function sessionOf({ request, destination, open }: Attempt, claim: Pick<Claim, "key" | "attempt">): Promise<Session> {
  const out = normalizeUrl(destination.out);
  const scratch = isS3(out) ? `s3://${destination.stackBucket ?? parseS3(out).bucket}` : out;
  const { command, job } = request;
  return openSession({ command, job, key: claim.key, attempt: claim.attempt, out, scratch }, "", open);
}

/** A run that resumes keeps the names that its inputs had, since its scratch holds them too. */
async function writeBrief({ request, destination }: Attempt, scratch: Store, begun?: InputLists): Promise<void> {
  const { command, options, storedOptions, memoryBytes, skipped, renames, warnings } = request;
  const lists = Object.entries(request.inputs).map(([option, files]) => [option, withNames(files, begun?.[option])]);
  const brief: Brief = { command, options, storedOptions, memoryBytes, inCloud: destination.stackBucket !== undefined };
  await scratch.write(scratchKeys.inputs, encodeJson(Object.fromEntries(lists)));
  if (!begun) await scratch.write(scratchKeys.naming, encodeJson({ skipped, renames, warnings }));
  await scratch.write(scratchKeys.brief, encodeJson(brief));
}

function withNames(files: readonly InputFile[], named: readonly InputFile[] | undefined): readonly InputFile[] {
  if (!named) return files;
  return files.map((file, index) => {
    const { name, relative, companions } = named[index];
    return { ...file, name, relative, companions: file.companions && withNames(file.companions, companions) };
  });
}
