/** Claims an output and prepares scratch, after which an execution can start. The CLI and ingestion both come here. */
import { randomBytes } from "node:crypto";
import { InputError } from "../../lib/errors.ts";
import { deleteUnder, encodeJson } from "../../lib/store/objects.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { AccessError, type Store } from "../../lib/store/store.ts";
import { isS3, keyWithin, normalizeUrl, parseS3 } from "../../lib/store/url.ts";
import { type Claim, isFinished, lineage, listMatching, matcher, readClaim, TAKEOVER_MS, writeClaim } from "./claim.ts";
import { urlOf } from "./inputs.ts";
import { CLAIM_KEY, scratchKeys, scratchPrefix } from "./layout.ts";
import type { RunRef } from "./protocol.ts";
import { allFiles, type ResolvedRequest } from "./request.ts";
import type { Brief } from "./session.ts";

export interface Destination {
  readonly out: string;
  readonly overwrite: boolean;
  /** Set for a run on Step Functions: the stack's bucket, which then holds scratch. */
  readonly stackBucket?: string;
}

export interface Submission {
  readonly run: RunRef;
  /** `restarted`: the same run was unfinished, but its scratch is gone. A `finished` one needs no execution. */
  readonly status: "new" | "resumed" | "restarted" | "finished";
}

export async function submit(request: ResolvedRequest, destination: Destination, open: OpenStore): Promise<Submission> {
  try {
    for (;;) {
      const submission = await tryToClaim(request, destination, open);
      if (submission) return submission;
    }
  } catch (error) {
    throw error instanceof AccessError ? new InputError("--out", error.message) : error;
  }
}

/** `undefined` if another run claimed the output in the meantime. */
async function tryToClaim(
  request: ResolvedRequest,
  destination: Destination,
  open: OpenStore,
): Promise<Submission | undefined> {
  const { command, job, key, names } = request;
  const url = normalizeUrl(destination.out);
  const scratchUrl = isS3(url) ? `s3://${destination.stackBucket ?? parseS3(url).bucket}` : url;
  const run: RunRef = { command, job, key, attempt: randomBytes(5).toString("hex"), out: url, scratch: scratchUrl };
  const temporaryPrefix = scratchPrefix(run);
  const [out, scratch] = await Promise.all([open(url, { temporaryPrefix }), open(scratchUrl, { temporaryPrefix })]);
  const brief: Brief = {
    options: request.options,
    memoryBytes: request.memoryBytes,
    inCloud: destination.stackBucket !== undefined,
  };

  const held = await readClaim(out);
  const finished = held !== undefined && (await isFinished(out, held));
  const isLive = held !== undefined && held.phase !== "abandoned";
  if (isLive && held.key === key) {
    const same = { ...run, attempt: held.attempt };
    if (finished && !destination.overwrite) {
      await deleteUnder(scratch, scratchPrefix(same));
      return { run: same, status: "finished" };
    }
    if (!finished && (await scratch.stat(scratchPrefix(same) + scratchKeys.marker))) {
      await writeBrief(await open(scratchUrl, { temporaryPrefix: scratchPrefix(same) }), same, brief, request);
      return { run: same, status: "resumed" };
    }
  } else if (isLive && !destination.overwrite) {
    const what = finished ? "the result of another run" : "another run, which is unfinished";
    throw new InputError(
      destination.out,
      `holds ${what}: the command, options or input differ. Add --overwrite to replace it, or choose another --out.`,
    );
  }

  refuseInputsInOutput(request, url, held);
  if (!(await isFreeOfOthersFiles(out, destination.out, names, held))) return undefined;
  await scratch.write(temporaryPrefix + scratchKeys.marker, new Uint8Array(0));
  await writeBrief(scratch, run, brief, request);
  const quietAt = isLive && !finished ? Date.now() + TAKEOVER_MS : undefined;
  const claim: Claim = {
    formatVersion: 1,
    key,
    attempt: run.attempt,
    names,
    phase: "reading",
    replaces: held,
    quietAt,
  };
  if (held) await writeClaim(out, claim);
  // A create whose answer was lost and that was repeated finds its own object.
  else if (!(await out.create(CLAIM_KEY, encodeJson(claim))) && (await readClaim(out))?.attempt !== run.attempt) {
    await deleteUnder(scratch, temporaryPrefix);
    return undefined;
  }
  return { run, status: isLive && !finished && held.key === key ? "restarted" : "new" };
}

async function writeBrief(scratch: Store, run: RunRef, brief: Brief, { inputs }: ResolvedRequest): Promise<void> {
  await scratch.write(scratchPrefix(run) + scratchKeys.inputs, encodeJson(inputs));
  await scratch.write(scratchPrefix(run) + scratchKeys.brief, encodeJson(brief));
}

function refuseInputsInOutput(request: ResolvedRequest, out: string, held: Claim | undefined): void {
  const isReplaced = matcher([...request.names, ...lineage(held).flatMap((claim) => claim.names)]);
  for (const file of allFiles(request.inputs)) {
    const key = keyWithin(out, urlOf(file));
    if (key !== undefined && isReplaced(key))
      throw new InputError(file.name, "is an input, and this run would replace it. Choose another --out.");
  }
}

/** Throws if a file that no claim covers is in the way. False if the claim changed while looking. */
async function isFreeOfOthersFiles(
  out: Store,
  shown: string,
  names: readonly string[],
  held: Claim | undefined,
): Promise<boolean> {
  const owned = lineage(held).flatMap((claim) => claim.names);
  const isOwned = matcher(owned);
  for await (const keys of listMatching(
    out,
    names.filter((name) => !owned.includes(name)),
  )) {
    const foreign = keys.find((key) => !isOwned(key));
    if (foreign === undefined) continue;
    if ((await readClaim(out))?.attempt !== held?.attempt) return false;
    throw new InputError(
      shown,
      `holds ${foreign}, which Sheaf did not write and will not replace. Move it, or choose another --out.`,
    );
  }
  return true;
}
