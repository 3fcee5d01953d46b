/**
 * `--update`: a run that replaces an earlier result file by file, so that the result stays readable meanwhile.
 *
 * Where another run would remove the earlier files, it copies their record into its own journal, and so owns them.
 * At its end each inherited file has been written again, is kept because the job says that it still holds, or is an
 * orphan and is removed.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { indices } from "../../../lib/arrays.ts";
import { InputError } from "../../../lib/errors.ts";
import { encodeJson, listAll } from "../../../lib/store/objects.ts";
import type { Store } from "../../../lib/store/store.ts";
import { type Claim, checkClaim, lineage, replacedFiles, startJournal, TAKEOVER_MS } from "../claim.ts";
import { NOTES_PREFIX, REPORT_KEY, RESULT_KEY, recordKeys } from "../layout.ts";
import type { RunRef } from "../protocol.ts";
import type { Retention } from "../stage.ts";
import { addToJournal, keysIn, readJournal } from "./record.ts";

export interface UpdateCounts {
  readonly written: number;
  readonly removed: number;
  readonly kept: number;
}

const inheritedPage = (index: number): string => `inherited-${index}`;

/** `beginWriting` for an update. It removes only the result's mark of being finished, and its report. */
export async function beginUpdate(out: Store, run: RunRef, claim: Claim): Promise<Claim[]> {
  const replaced = lineage(claim.replaces);
  if (claim.phase === "writing") return [];
  await sleep(Math.min(TAKEOVER_MS, Math.max(0, (claim.quietAt ?? 0) - Date.now())));
  // A twin of this run may have got ahead.
  const isOvertaken = async (): Promise<boolean> => (await checkClaim(out, run)).phase === "writing";
  if (await isOvertaken()) return [];
  await out.delete([RESULT_KEY]);
  await out.delete([REPORT_KEY]);
  let inheritedPages = 0;
  for await (const files of replacedFiles(out, claim)) {
    if (await isOvertaken()) return [];
    await out.write(recordKeys.journal(run.attempt) + inheritedPage(inheritedPages++), encodeJson({ files }));
  }
  await startJournal(out, {
    ...claim,
    update: { isIncremental: claim.update?.isIncremental === true, inheritedPages },
  });
  return replaced;
}

/** Removes the orphans. Returns the pages that record the kept files, and what became of the files that count. */
export async function endUpdate(
  { out, run }: { readonly out: Store; readonly run: RunRef },
  { isIncremental, inheritedPages = 0 }: NonNullable<Claim["update"]>,
  journal: readonly string[],
  retention: Retention,
): Promise<{ pages: string[]; counts: UpdateCounts }> {
  const lost = new InputError(run.out, "the record of its files was lost during the update. Run the command again.");
  const isWritten = await keysIn(readJournal(out, run.attempt, journal));
  if (!isWritten) throw lost;
  const counted = (files: readonly (readonly [string, ...unknown[]])[]): string[] =>
    files.map(([key]) => key).filter(retention.counts);
  const holds = (key: string): boolean =>
    isIncremental &&
    (key.startsWith(NOTES_PREFIX) ? retention.keepsNote(key.slice(NOTES_PREFIX.length)) : retention.keeps(key));

  let written = 0;
  for await (const files of readJournal(out, run.attempt, journal)) written += counted(files ?? []).length;
  let kept = 0;
  // After an update that did not finish, a file may be inherited twice.
  const removed = new Set<string>();
  const pages: string[] = [];
  for (const index of indices(inheritedPages)) {
    for await (const files of readJournal(out, run.attempt, [inheritedPage(index)])) {
      if (!files) throw lost;
      const untouched = files.filter(([key]) => !isWritten(key));
      const staying = untouched.filter(([key]) => holds(key));
      const orphans = untouched.filter(([key]) => !holds(key));
      await checkClaim(out, run);
      if (staying.length > 0) pages.push(await addToJournal(out, run.attempt, staying));
      await out.delete(orphans.map(([key]) => key));
      kept += counted(staying).length;
      for (const key of counted(orphans)) removed.add(key);
    }
  }
  const records = (await listAll(out, recordKeys.all)).map(({ key }) => key);
  await checkClaim(out, run);
  await out.delete(records.filter((key) => !key.startsWith(recordKeys.of(run.attempt))));
  return { pages, counts: { written, removed: removed.size, kept } };
}
