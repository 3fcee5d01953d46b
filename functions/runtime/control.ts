/** The calls that run alone and move a run from one checkpoint to the next. */
import { CeilingError, InputError } from "../../lib/errors.ts";
import { deleteUnder } from "../../lib/store/objects.ts";
import {
  isLatest,
  ledgerAt,
  removeScratch,
  type StoredCheckpoint,
  Superseded,
  writeCheckpoint,
} from "./checkpoints.ts";
import { abandonClaim, beginWriting, type Claim, checkClaim, isFinished, OutputTakenError } from "./claim.ts";
import { checkCeiling, costSoFar } from "./cost.ts";
import { EVENTS, executionAfter } from "./executions.ts";
import { type AnyFanOut, confirmAllDone, mergeItems, packUnits, readRecords, writeManifest } from "./fan-out.ts";
import { writeResult } from "./finish.ts";
import { assertJson } from "./json.ts";
import { scratchKeys, scratchPrefix } from "./layout.ts";
import { type Ledger, mergeLedgers, withoutReleased } from "./ledger.ts";
import { beginUpdate, endUpdate } from "./output/update.ts";
import type { Checkpoint, ControlCall, Cursor, MapWork } from "./protocol.ts";
import { mergeRemarks, NO_REMARKS } from "./remarks.ts";
import type { Session } from "./session.ts";
import type { Settings } from "./settings.ts";
import type { Finish, Step } from "./stage.ts";
import { type Outcome, perform } from "./task.ts";
import { addToStage } from "./usage.ts";

interface Context {
  readonly call: ControlCall;
  /** The checkpoint that the call starts from. */
  readonly from: Checkpoint;
  /** What had been written by then. */
  readonly ledger: Ledger;
  readonly session: Session;
  readonly claim: Claim;
  readonly settings: Settings;
}

export async function control(
  call: ControlCall,
  stage: { writesOutput?: boolean },
  session: Session,
  settings: Settings,
): Promise<Cursor> {
  const { run, execution, checkpoint: from } = call.input;
  const { out, scratch } = session;
  try {
    const claim = await checkClaim(out, run);
    if (!(await isLatest(scratch, from))) throw new Superseded();
    if (run.ceiling && (call.op === "step" || call.op === "plan")) {
      checkCeiling(costSoFar(from.stages, 0, await session.brief()), run.ceiling.dollars, "has cost");
    }
    if (stage.writesOutput || call.op === "finish") await clearOutput(session, claim);
    const context = { call, from, ledger: await ledgerAt(scratch, from), session, claim, settings };
    const stored = await advance(context, stage);
    const { checkpoint } = stored;
    if (call.op !== "finish") await writeCheckpoint(scratch, stored);
    const events =
      execution.events + EVENTS.task + EVENTS.retry * call.retries + (call.op === "gather" ? EVENTS.map : 0);
    const stages = addToStage(checkpoint.stages, call.name, session.meter.lap(0));
    return { run, checkpoint: { ...checkpoint, stages }, execution: executionAfter(execution.name, events, settings) };
  } catch (error) {
    // A twin that got ahead releases scratch, which shows here as any kind of error.
    if (!(error instanceof Superseded || error instanceof OutputTakenError) && (await hasMovedOn(session, from)))
      throw new Superseded();
    if (error instanceof InputError && !(error instanceof CeilingError)) {
      await abandonClaim(out, run);
      await removeScratch(scratch);
    }
    throw error;
  }
}

async function hasMovedOn({ out, scratch, run }: Session, from: Checkpoint): Promise<boolean> {
  return (await isFinished(out, await checkClaim(out, run))) || !(await isLatest(scratch, from));
}

async function clearOutput({ out, run, open }: Session, claim: Claim): Promise<void> {
  const begin = claim.update ? beginUpdate : beginWriting;
  for (const { key, attempt } of await begin(out, run, claim)) {
    await deleteUnder(await open(run.scratch), scratchPrefix({ scratch: run.scratch, key, attempt }));
  }
}

function advance(context: Context, stage: object): Promise<StoredCheckpoint> {
  switch (context.call.op) {
    case "step":
      return step(context, stage as Step<object, object, object>);
    case "plan":
      return plan(context, stage as AnyFanOut);
    case "gather":
      return gather(context, stage as AnyFanOut);
    case "finish":
      return finish(context, stage as Finish<object, object>);
  }
}

async function step(context: Context, stage: Step<object, object, object>): Promise<StoredCheckpoint> {
  const { session, claim, from } = context;
  const outcome = await perform(session, claim, stage.writesOutput === true, (task) => stage.run(from.state, task));
  return successor(context, outcome, 1);
}

async function plan(context: Context, stage: AnyFanOut): Promise<StoredCheckpoint> {
  const { session, claim, from, call, settings } = context;
  const outcome = await perform(session, claim, stage.writesOutput === true, (task) => stage.plan(from.state, task));
  const { map, ledger } = await writeManifest(
    session,
    call.name,
    from.sequence + 1,
    packUnits(outcome.value, settings.manifestItems),
    Math.min(settings.concurrency, stage.concurrency ?? Infinity),
  );
  return successor(context, { ...outcome, value: {}, ledger: mergeLedgers([outcome.ledger, ledger]) }, 0, { map });
}

async function gather(context: Context, stage: AnyFanOut): Promise<StoredCheckpoint> {
  const { session, claim, from, call, settings } = context;
  const map = from.map as MapWork;
  await confirmAllDone(session, call.input, map);
  const spent = map.merges ? [scratchKeys.map(map.merges.sequence)] : [];
  if (map.count > settings.fanIn) {
    const merging = await writeManifest(
      session,
      call.name,
      from.sequence + 1,
      mergeItems(from.sequence, map.count, settings.fanIn),
      settings.concurrency,
    );
    const outcome = { value: {}, remarks: NO_REMARKS, ledger: merging.ledger, release: spent };
    const merges = { sequence: from.sequence, count: map.count };
    return successor(context, outcome, 0, { at: from.at, map: { ...merging.map, merges } });
  }
  const record = await readRecords(session, { sequence: from.sequence, from: 0, to: map.count });
  const outcome = await perform(session, claim, stage.writesOutput === true, (task) =>
    stage.gather(record.results, from.state, task),
  );
  const remarks = mergeRemarks([record.remarks, outcome.remarks]);
  const ledger = mergeLedgers([record.ledger, outcome.ledger]);
  const release = [...outcome.release, ...spent, scratchKeys.map(from.sequence)];
  const next = successor(context, { value: outcome.value, remarks, ledger, release }, 0);
  const stages = addToStage(next.checkpoint.stages, call.name, record.usage);
  return { ...next, checkpoint: { ...next.checkpoint, stages } };
}

async function finish(context: Context, stage: Finish<object, object>): Promise<StoredCheckpoint> {
  const { session, claim, from } = context;
  const outcome = await perform(session, claim, true, (task) => stage.conclude(from.state, task));
  const last = successor(context, { ...outcome, value: {} }, 1);
  const { retention, summary } = outcome.value;
  const update = claim.update && retention && (await endUpdate(session, claim.update, last.ledger.journal, retention));
  const ledger = { ...last.ledger, journal: [...last.ledger.journal, ...(update?.pages ?? [])] };
  const conclusion = { ...outcome.value, summary: { ...summary, ...(update && { update: update.counts }) } };
  await writeResult(session, last.checkpoint, ledger, conclusion);
  await removeScratch(session.scratch);
  return last;
}

function successor(
  { call, from, ledger, session }: Context,
  outcome: Outcome<object>,
  tasks: number,
  position: Partial<Pick<Checkpoint, "at" | "map">> = {},
): StoredCheckpoint {
  assertJson(outcome.value, "state");
  const checkpoint = {
    sequence: from.sequence + 1,
    at: call.next,
    last: call.name,
    state: { ...from.state, ...outcome.value },
    stages: addToStage(from.stages, call.name, session.meter.lap(tasks)),
    remarks: mergeRemarks([from.remarks, outcome.remarks]),
    ...position,
  };
  const { release } = outcome;
  return { checkpoint, release, ledger: withoutReleased(mergeLedgers([ledger, outcome.ledger]), release) };
}
