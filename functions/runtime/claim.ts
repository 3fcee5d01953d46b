/**
 * One run owns an output, through a claim that lists what it may write. Nothing else there is ever touched.
 *
 * A claim that replaces another keeps it until the first stage that writes output. Only then are the old files
 * removed, so a run that stops on bad input before that gives the old result back whole.
 */
import { setTimeout as sleep } from "node:timers/promises";
import picomatch from "picomatch";
import { InputError } from "../../lib/errors.ts";
import { encodeJson, findJson, listPages } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { CLAIM_KEY, RESULT_KEY } from "./layout.ts";
import type { RunRef } from "./protocol.ts";

export interface Claim {
  readonly formatVersion: 1;
  readonly key: string;
  readonly attempt: string;
  /** Globs of all that the run writes. */
  readonly names: readonly string[];
  /** `abandoned`: it met bad input after it began to write, and can never finish. */
  readonly phase: "reading" | "writing" | "abandoned";
  /** The earlier claim, while its files are still there. */
  readonly replaces?: Claim;
  /** If the earlier run may be alive: the time by which its tasks will have noticed, in epoch milliseconds. */
  readonly quietAt?: number;
}

/** A task that writes output looks at the claim again when this long has passed. */
export const CLAIM_CHECK_MS = 1000;
export const TAKEOVER_MS = 2 * CLAIM_CHECK_MS;

/** The run's claim is gone. */
export class OutputTakenError extends InputError {
  constructor(out: string) {
    super(out, "another run has taken over this output, or it was deleted. Give each run its own --out.");
  }
}

export async function readClaim(out: Store): Promise<Claim | undefined> {
  const claim = await findJson<Claim>(out, CLAIM_KEY).catch((error: unknown) => {
    if (error instanceof SyntaxError) return null;
    throw error;
  });
  if (claim === undefined || (claim?.formatVersion === 1 && Array.isArray(claim.names))) return claim;
  const cause =
    (claim?.formatVersion ?? 0) > 1
      ? `was written by a newer Sheaf (format ${claim?.formatVersion}). Upgrade`
      : "is damaged. Empty the folder";
  throw new InputError(out.url, `${CLAIM_KEY} ${cause}, or choose another --out.`);
}

export function writeClaim(out: Store, claim: Claim): Promise<void> {
  return out.write(CLAIM_KEY, encodeJson(claim));
}

export async function checkClaim(out: Store, run: RunRef): Promise<Claim> {
  const claim = await readClaim(out);
  if (claim?.attempt !== run.attempt) throw new OutputTakenError(run.out);
  return claim;
}

export async function isFinished(out: Store, claim: Claim): Promise<boolean> {
  return claim.phase === "writing" && !claim.replaces && (await out.stat(RESULT_KEY)) !== undefined;
}

/** A claim and those that it replaces. */
export function lineage(claim: Claim | undefined): Claim[] {
  return claim ? [claim, ...lineage(claim.replaces)] : [];
}

export function matcher(names: readonly string[]): (key: string) => boolean {
  const matches = picomatch([...names], { dot: true });
  return (key) => matches(key);
}

/** The keys in the output that match `names`, a page at a time. Only the folders that can hold them are listed. */
export async function* listMatching(out: Store, names: readonly string[]): AsyncGenerator<string[]> {
  const scans = [...new Set(names)].map((name) => picomatch.scan(name));
  for (const { isGlob, input } of scans) if (!isGlob && (await out.stat(input))) yield [input];
  const globs = scans.filter((scan) => scan.isGlob);
  for (const base of new Set(globs.map((scan) => scan.base))) {
    const matches = matcher(globs.filter((scan) => scan.base === base).map((scan) => scan.input));
    for await (const entries of listPages(out, base === "" ? "" : `${base}/`))
      yield entries.map((entry) => entry.key).filter(matches);
  }
}

/** Makes the output ready for the run's first write, by removing what the replaced runs wrote. Returns those runs. */
export async function beginWriting(out: Store, run: RunRef, claim: Claim): Promise<Claim[]> {
  const replaced = lineage(claim.replaces);
  if (claim.phase === "writing" && replaced.length === 0) return [];
  if (replaced.length > 0) {
    await sleep(Math.min(TAKEOVER_MS, Math.max(0, (claim.quietAt ?? 0) - Date.now())));
    if (!(await checkClaim(out, run)).replaces) return [];
    await writeClaim(out, { ...claim, phase: "writing" });
    await out.delete([RESULT_KEY]);
    for await (const keys of listMatching(
      out,
      replaced.flatMap((old) => old.names),
    )) {
      // A twin of this run may have got ahead, and these may be its new files.
      if (!(await checkClaim(out, run)).replaces) return [];
      await out.delete(keys);
    }
    await checkClaim(out, run);
  }
  await writeClaim(out, { ...claim, phase: "writing", replaces: undefined, quietAt: undefined });
  return replaced;
}

/** Lets go of the output after bad input, so that the corrected command needs no `--overwrite`. */
export async function abandonClaim(out: Store, run: RunRef): Promise<void> {
  const claim = await readClaim(out);
  if (claim?.attempt !== run.attempt) return;
  if (claim.phase !== "reading") await writeClaim(out, { ...claim, phase: "abandoned" });
  else if (claim.replaces) await writeClaim(out, claim.replaces);
  else await out.delete([CLAIM_KEY]);
}
