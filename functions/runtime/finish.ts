/** The end of a run: its data goes to disk, then the report, and last of all `result.json`. */
import { encodeJson } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { syncFiles } from "../../lib/store/sync.ts";
import { checkClaim } from "./claim.ts";
import type { SkippedFile } from "./input-file.ts";
import { REPORT_KEY, RESULT_KEY } from "./layout.ts";
import type { Ledger } from "./ledger.ts";
import { removeJournal, sealRecord } from "./output/record.ts";
import type { Checkpoint, RunRef } from "./protocol.ts";
import { MOST_NAMES, type Result, type ResultInputs } from "./result.ts";
import type { Session } from "./session.ts";
import type { Conclusion } from "./stage.ts";
import { shorten } from "./stored-names.ts";

export async function writeResult(
  session: Session,
  { remarks, stages }: Checkpoint,
  ledger: Ledger,
  { summary, report }: Conclusion,
): Promise<void> {
  const { storedOptions } = await session.brief();
  const { renames, warnings } = await session.naming();
  const stored = JSON.stringify(summary, (_, value) => (typeof value === "string" ? shorten(value, renames) : value));
  const result: Result = {
    formatVersion: 1,
    job: session.run.command,
    options: storedOptions,
    summary: JSON.parse(stored),
    inputs: await describeInputs(session, ledger.skipped),
    assumed: remarks.assumed,
    warnings: [...warnings, ...remarks.warnings],
    stages,
  };
  const { renderReport } = await import("./report.ts");
  const html = Buffer.from(renderReport(result, report));
  await completeOutput(session, ledger.journal, html, encodeJson(result, 2));
}

/** Once this returns, the result survives a power cut. `result.json` never reaches the disk before the rest. */
export async function completeOutput(
  { out, run }: { out: Store; run: RunRef },
  journal: readonly string[],
  report: Uint8Array,
  result: Uint8Array,
): Promise<void> {
  await checkClaim(out, run);
  await out.write(REPORT_KEY, report, { contentType: "text/html; charset=utf-8" });
  await Promise.all([sealRecord(out, run.attempt, journal), syncFiles(out.url, [REPORT_KEY])]);
  await checkClaim(out, run);
  await out.write(RESULT_KEY, result, { contentType: "application/json" });
  await syncFiles(out.url, [RESULT_KEY]);
  await removeJournal(out, run.attempt);
}

async function describeInputs(session: Session, passedOver: readonly SkippedFile[]): Promise<ResultInputs> {
  const lists = await session.inputs();
  const { skipped, renames } = await session.naming();
  const byName = new Map([...skipped, ...passedOver].map((file) => [file.name, file]));
  const unread = new Set(passedOver.map((file) => file.name));
  const read = Object.values(lists)
    .flat()
    .filter(({ name }) => !unread.has(name));
  const withCompanions = read.flatMap((file) => [file, ...(file.companions ?? [])]);
  const files = [...new Map(withCompanions.map((file) => [file.id, file])).values()];
  return {
    files: files.length,
    bytes: files.reduce((sum, file) => sum + file.size, 0),
    names: files.slice(0, MOST_NAMES).map((file) => shorten(file.name, renames)),
    skipped: [...byName.values()]
      .slice(0, MOST_NAMES)
      .map(({ name, reason }) => ({ name: shorten(name, renames), reason: shorten(reason, renames) })),
  };
}
