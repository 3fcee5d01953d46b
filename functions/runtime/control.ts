/** The calls that run alone and move a run from one checkpoint to the next. */
import { InputError } from "../../lib/errors.ts";
import { deleteUnder, encodeJson } from "../../lib/store/objects.ts";
import { isLatest, removeScratch, Superseded, writeCheckpoint } from "./checkpoints.ts";
import { abandonClaim, beginWriting, type Claim, checkClaim, isFinished, OutputTakenError } from "./claim.ts";
import { EVENTS, executionAfter } from "./executions.ts";
import { type AnyFanOut, confirmAllDone, mergeItems, packUnits, readRecords, writeManifest } from "./fan-out.ts";
import { assertJson } from "./json.ts";
import { REPORT_KEY, RESULT_KEY, scratchKeys, scratchPrefix } from "./layout.ts";
import type { Checkpoint, ControlCall, Cursor, MapWork } from "./protocol.ts";
import { mergeRemarks, NO_REMARKS } from "./remarks.ts";
import type { Result } from "./result.ts";
import type { Session } from "./session.ts";
import type { Settings } from "./settings.ts";
import type { Finish, Step } from "./stage.ts";
import { type Outcome, perform } from "./task.ts";
import { addToStage } from "./usage.ts";

interface Context {
  readonly call: ControlCall;
  /** The checkpoint that the call starts from. */
  readonly from: Checkpoint;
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
    if (stage.writesOutput || call.op === "finish") await clearOutput(session, claim);
    const context = { call, from, session, claim, settings };
    const checkpoint = await advance(context, stage);
    if (call.op !== "finish") await writeCheckpoint(scratch, checkpoint);
    const events =
      execution.events + EVENTS.task + EVENTS.retry * call.retries + (call.op === "gather" ? EVENTS.map : 0);
    const stages = addToStage(checkpoint.stages, call.name, session.meter.lap(0));
    return { run, checkpoint: { ...checkpoint, stages }, execution: executionAfter(execution.name, events, settings) };
  } catch (error) {
    // A twin that got ahead releases scratch, which shows here as any kind of error.
    if (!(error instanceof Superseded || error instanceof OutputTakenError) && (await hasMovedOn(session, from)))
      throw new Superseded();
    if (error instanceof InputError) {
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
  for (const { key, attempt } of await beginWriting(out, run, claim)) {
    await deleteUnder(await open(run.scratch), scratchPrefix({ scratch: run.scratch, key, attempt }));
  }
}

function advance(context: Context, stage: object): Promise<Checkpoint> {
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

async function step(context: Context, stage: Step<object, object, object>): Promise<Checkpoint> {
  const { session, claim, from } = context;
  const outcome = await perform(session, claim, stage.writesOutput === true, (task) => stage.run(from.state, task));
  return successor(context, outcome, 1);
}

async function plan(context: Context, stage: AnyFanOut): Promise<Checkpoint> {
  const { session, claim, from, call, settings } = context;
  const outcome = await perform(session, claim, stage.writesOutput === true, (task) => stage.plan(from.state, task));
  const map = await writeManifest(
    session,
    call.name,
    from.sequence + 1,
    packUnits(outcome.value, settings.manifestItems),
    Math.min(settings.concurrency, stage.concurrency ?? Infinity),
  );
  return { ...successor(context, { ...outcome, value: {} }, 0), map };
}

async function gather(context: Context, stage: AnyFanOut): Promise<Checkpoint> {
  const { session, claim, from, call, settings } = context;
  const map = from.map as MapWork;
  await confirmAllDone(session, call.input, map);
  const spent = (map.merges === undefined ? [] : [map.merges]).map(scratchKeys.map);
  if (map.count > settings.fanIn) {
    const merging = await writeManifest(
      session,
      call.name,
      from.sequence + 1,
      mergeItems(from.sequence, map.count, settings.fanIn),
      settings.concurrency,
    );
    return {
      ...successor(context, { value: {}, remarks: NO_REMARKS, release: spent }, 0),
      at: from.at,
      map: { ...merging, merges: from.sequence },
    };
  }
  const record = await readRecords(session, { sequence: from.sequence, from: 0, to: map.count });
  const outcome = await perform(session, claim, stage.writesOutput === true, (task) =>
    stage.gather(record.results, from.state, task),
  );
  const remarks = mergeRemarks([record.remarks, outcome.remarks]);
  const next = successor(
    context,
    { value: outcome.value, remarks, release: [...outcome.release, ...spent, scratchKeys.map(from.sequence)] },
    0,
  );
  return { ...next, stages: addToStage(next.stages, call.name, record.usage) };
}

async function finish(context: Context, stage: Finish<object, object>): Promise<Checkpoint> {
  const { session, claim, from } = context;
  const { out, run } = session;
  const outcome = await perform(session, claim, true, (task) => stage.conclude(from.state, task));
  const last = successor(context, { ...outcome, value: {} }, 1);
  const { options } = await session.brief();
  const result: Result = {
    formatVersion: 1,
    job: run.command,
    options,
    summary: outcome.value.summary,
    assumed: last.remarks.assumed,
    warnings: last.remarks.warnings,
    stages: last.stages,
  };
  const { renderReport } = await import("./report.ts");
  await checkClaim(out, run);
  await out.write(REPORT_KEY, Buffer.from(renderReport(result, outcome.value.report)), {
    contentType: "text/html; charset=utf-8",
  });
  await out.write(RESULT_KEY, encodeJson(result, 2), { contentType: "application/json" });
  await removeScratch(session.scratch);
  return last;
}

function successor({ call, from, session }: Context, outcome: Outcome<object>, tasks: number): Checkpoint {
  assertJson(outcome.value, "state");
  return {
    sequence: from.sequence + 1,
    at: call.next,
    last: call.name,
    state: { ...from.state, ...outcome.value },
    stages: addToStage(from.stages, call.name, session.meter.lap(tasks)),
    remarks: mergeRemarks([from.remarks, outcome.remarks]),
    release: outcome.release,
  };
}
