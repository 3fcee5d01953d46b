/**
 * A trigger with an `out` keeps one result up to date with its whole prefix. Each change starts a timer. When the timer
 * of the latest change rings, an update starts or, if one is under way, the next starts as that one ends.
 */
import { encodeJson, findJson } from "../../lib/store/objects.ts";
import type { Store } from "../../lib/store/store.ts";
import { createRecord, hash, isLive, now, pointAt, readRecord } from "../runs/records.ts";
import { DEFAULT_QUIET_SECONDS, type Trigger } from "../runtime/deployment.ts";
import { S3_SCRATCH_PREFIX } from "../runtime/layout.ts";
import { inTurn } from "./endings.ts";
import { type ObjectChanged, QUIET_TIME_OVER, type QuietTimeOver, spellingsOf } from "./events.ts";
import { ignored, type Outcome, type Services } from "./services.ts";
import { admit } from "./upload.ts";

type Mosaic = Trigger & { readonly out: string };

/** Each is an object that holds the id of a change: the latest, the latest whose quiet time is over, and the one last taken up. */
type Mark = "changed" | "quiet" | "begun";

interface Marked {
  readonly change: string;
  /** Of the update that took the change up. */
  readonly id?: string;
}

const keyOf = ({ prefix }: Mosaic, mark: Mark): string => `${S3_SCRATCH_PREFIX}mosaics/${hash(prefix)}/${mark}.json`;

export function mosaicOf(key: string, { triggers }: Services): Mosaic | undefined {
  return triggers.find((trigger): trigger is Mosaic => trigger.out !== undefined && key.startsWith(trigger.prefix));
}

/** The next update has its id, and a record that `status` finds, from the first change that it will take up. */
async function nextUpdate(mosaic: Mosaic, change: string, bucket: Store): Promise<string> {
  const key = `${keyOf(mosaic, "begun")}.next-${(await findJson<Marked>(bucket, keyOf(mosaic, "begun")))?.id ?? "first"}`;
  await bucket.create(key, encodeJson(change));
  return hash(mosaic.prefix, await findJson(bucket, key));
}

export async function noteChange(
  mosaic: Mosaic,
  object: ObjectChanged["object"],
  bucket: Store,
  services: Services,
): Promise<Outcome> {
  const { prefix, job, out, quietSeconds: seconds = DEFAULT_QUIET_SECONDS } = mosaic;
  const change = hash(object.key, object.etag, object.sequencer);
  const seen = `${keyOf(mosaic, "changed")}.seen/${change}`;
  if (await bucket.stat(seen)) return { outcome: "repeated", out };
  await bucket.write(keyOf(mosaic, "changed"), encodeJson({ change }));
  const name = `${job}-${await nextUpdate(mosaic, change, bucket)}`;
  const upload = `${bucket.url}/${prefix.slice(0, -1)}`;
  await createRecord(bucket, { name, job, state: "queued", out, upload, requestedAt: now() });
  await pointAt(bucket, name, [out, upload, ...spellingsOf(object.key).map((key) => `${bucket.url}/${key}`)]);
  const event = { "detail-type": QUIET_TIME_OVER, detail: { prefix, change } };
  await services.executions.start(services.timer as string, `${change}-${crypto.randomUUID()}`, { seconds, event });
  await bucket.write(seen, new Uint8Array(0));
  return {
    outcome: "waiting",
    key: object.key,
    message: `The mosaic is updated after ${seconds} s without a change.`,
    out,
  };
}

export async function endQuietTime(
  { prefix, change }: QuietTimeOver,
  bucket: Store,
  services: Services,
): Promise<Outcome> {
  const mosaic = mosaicOf(prefix, services);
  if (!mosaic || (await findJson<Marked>(bucket, keyOf(mosaic, "changed")))?.change !== change)
    return ignored("More has changed since.");
  await bucket.write(keyOf(mosaic, "quiet"), encodeJson({ change }));
  return advanceMosaic(mosaic, bucket, services);
}

/** Starts an update if one is due and none is under way. */
export function advanceMosaic(mosaic: Mosaic, bucket: Store, services: Services): Promise<Outcome> {
  const { prefix, job, out } = mosaic;
  return inTurn(bucket, keyOf(mosaic, "begun"), async () => {
    const marks: Mark[] = ["changed", "quiet", "begun"];
    const [changed, quiet, begun] = await Promise.all(
      marks.map((mark) => findJson<Marked>(bucket, keyOf(mosaic, mark))),
    );
    if (!changed || changed.change !== quiet?.change || changed.change === begun?.change)
      return ignored("No update is due.");
    const last = begun?.id === undefined ? undefined : await readRecord(bucket, begun.id);
    if (last && isLive(last)) return ignored("An update is under way, and the next follows it.");
    const id = await nextUpdate(mosaic, changed.change, bucket);
    const key = prefix.slice(0, -1);
    const request = { job, inputs: [`${bucket.url}/${prefix}`], options: { ...mosaic.options, update: true }, out };
    const outcome = await admit(
      { id, key, version: "", job, defaultOut: out, request: async () => request },
      bucket,
      services,
    );
    await bucket.write(keyOf(mosaic, "begun"), encodeJson({ change: changed.change, id }));
    return { ...outcome, key };
  });
}
