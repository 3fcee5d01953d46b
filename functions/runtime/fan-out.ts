/**
 * A fan-out's bookkeeping. A manifest lists the items of a Map, and each task ends by writing one record, which
 * also marks it done. When the records are many, the same Map runs again over groups of them: a tree.
 */
import { ranges } from "../../lib/arrays.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { RunError } from "../../lib/errors.ts";
import { encodeJson, listAll, readJson } from "../../lib/store/objects.ts";
import { checkClaim } from "./claim.ts";
import { errorOf } from "./failures.ts";
import { assertJson } from "./json.ts";
import { bucketOf, scratchKeys, scratchPrefix } from "./layout.ts";
import { EMPTY_LEDGER, type Ledger, mergeLedgers } from "./ledger.ts";
import type { Assignment, Cursor, Failure, MapItem, MapWork } from "./protocol.ts";
import { mergeRemarks, type Remarks } from "./remarks.ts";
import type { Session } from "./session.ts";
import type { FanOut } from "./stage.ts";
import { perform } from "./task.ts";
import { addUsage, NO_USAGE, type Usage } from "./usage.ts";
import { encodeValue, readValue } from "./values.ts";

export type AnyFanOut = FanOut<object, object, unknown, unknown, object>;

export interface TaskRecord {
  readonly results: readonly unknown[];
  readonly remarks: Remarks;
  readonly ledger: Ledger;
  readonly usage: Usage;
}

const READS_AT_ONCE = 32;
const FULL_DISK_BYTES = 2 ** 20;

export function packUnits(units: readonly unknown[], mostItems: number): MapItem[] {
  assertJson(units, "items");
  return ranges(units.length, Math.ceil(units.length / mostItems)).map(({ from, to }) => ({
    units: units.slice(from, to),
  }));
}

export function mergeItems(sequence: number, count: number, fanIn: number): MapItem[] {
  return ranges(count, fanIn).map((span) => ({ merge: { sequence, ...span } }));
}

export async function writeManifest(
  { run, scratch }: Session,
  name: string,
  sequence: number,
  items: readonly MapItem[],
  concurrency: number,
): Promise<{ map: MapWork; ledger: Ledger }> {
  const key = scratchKeys.manifest(sequence);
  const manifest = encodeJson(items);
  await scratch.write(key, manifest);
  return {
    map: { name, bucket: bucketOf(run), key: scratchPrefix(run) + key, count: items.length, concurrency },
    ledger: { ...EMPTY_LEDGER, scratch: [[key, manifest.length]] },
  };
}

/** Does one item of a manifest, unless its record shows that it is done. */
export async function runTask(
  session: Session,
  stage: AnyFanOut,
  { sequence, index, item, state }: Assignment,
): Promise<void> {
  const key = scratchKeys.records(sequence) + index;
  if (await session.scratch.stat(key)) return;
  const claim = await checkClaim(session.out, session.run);
  let record: TaskRecord;
  if ("merge" in item) {
    record = await readRecords(session, item.merge);
  } else {
    const { value, remarks, ledger } = await perform(session, claim, stage.writesOutput === true, async (task) => {
      const results: unknown[] = [];
      for (const unit of item.units) results.push(await stage.each(unit, state, task));
      return results;
    });
    record = { results: value, remarks, ledger, usage: NO_USAGE };
  }
  const results = stage.combine && record.results.length > 1 ? [stage.combine(record.results, state)] : record.results;
  const own = session.meter.lap(1);
  // The one request more is the write of this record.
  const usage = addUsage(record.usage, { ...own, requests: own.requests + 1 });
  await session.scratch.write(key, encodeValue({ ...record, results, usage }));
}

/** A run of records as one, in item order. */
export async function readRecords(
  { scratch }: Session,
  { sequence, from, to }: { sequence: number; from: number; to: number },
): Promise<TaskRecord> {
  const keys = Array.from({ length: to - from }, (_, i) => scratchKeys.records(sequence) + (from + i));
  const records = await mapConcurrently(keys, READS_AT_ONCE, (key) => readValue<TaskRecord>(scratch, key));
  return {
    results: records.flatMap((record) => record.results),
    remarks: mergeRemarks(records.map((record) => record.remarks)),
    ledger: mergeLedgers(records.map((record) => record.ledger)),
    usage: records.map((record) => record.usage).reduce(addUsage, NO_USAGE),
  };
}

/** A Map tells its parent only that a child failed, so the child leaves the reason in the store. */
export async function recordFailure(
  { scratch }: Session,
  { sequence, execution, index, failure }: Assignment,
): Promise<void> {
  await scratch.write(scratchKeys.failures(sequence, execution) + index, encodeJson(failure));
}

/** Throws unless every item has a record: the failure of the first item without one, as this execution saw it. */
export async function confirmAllDone(
  { scratch }: Session,
  { checkpoint, execution, failure }: Cursor,
  map: MapWork,
): Promise<void> {
  const indicesUnder = async (prefix: string): Promise<number[]> =>
    (await listAll(scratch, prefix)).map(({ key }) => Number(key.slice(prefix.length)));
  const done = new Set(await indicesUnder(scratchKeys.records(checkpoint.sequence)));
  if (done.size === map.count) return;
  const failures = scratchKeys.failures(checkpoint.sequence, execution.name);
  const [first] = (await indicesUnder(failures)).filter((index) => !done.has(index)).sort((a, b) => a - b);
  if (first !== undefined) throw errorOf(await readJson<Failure>(scratch, failures + first), map.name);
  // A task that finds the disk full cannot leave that reason on it.
  if ((await scratch.freeBytes()) < FULL_DISK_BYTES) {
    throw new RunError(`Stage "${map.name}" stopped: the disk is full. Free some space and run again to resume.`);
  }
  const reason = failure ? ` (${failure.Error})` : "";
  throw new RunError(
    `${map.count - done.size} of ${map.count} tasks of stage "${map.name}" did not finish, and left no reason${reason}. Run again to resume.`,
  );
}
