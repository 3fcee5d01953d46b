/** The faults that need real processes: a server that misbehaves or dies, a full disk, and signals. */

import { once } from "node:events";
import { request as forward } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect } from "vitest";
import { Random } from "../../../lib/random.ts";
import { serve } from "../../../local/emulator/http.ts";
import { CASES, flagsOf } from "../../faults/cases.ts";
import { outcomeOf, prepare, trial } from "../../faults/trial.ts";
import { CLI, sheaf, start, startSheaf, until } from "../../support/cli.ts";
import { startTestMinio } from "../support/minio.ts";
import { needing } from "../support/peers.ts";

const test = needing("minio");
const ONE_OF_EACH = ["terrain", "polygonize", "mesh", "isomap", "fit"].map((job) =>
  CASES.find((one) => one.job === job),
);
const SEEDS = Number(process.env.SHEAF_FAULT_SEEDS ?? 1);
const struck = {};
let [minio, proxy, bucket] = [];

/** Stands before MinIO. Listings come two keys at a time, and one request in fifty meets a fault. */
function faultyProxy(target) {
  const random = new Random(1);
  const refuse = (response, status, code) => response.writeHead(status).end(`<Error><Code>${code}</Code></Error>`);
  return serve(async (request, response) => {
    const faults = ["throttled", "500", "reset before", "reset after", "body cut short"];
    const fault = random.below(50) === 0 ? faults[random.below(faults.length)] : undefined;
    if (fault) struck[fault] = (struck[fault] ?? 0) + 1;
    if (fault === "throttled") return void refuse(response, 503, "SlowDown");
    if (fault === "500") return void refuse(response, 500, "InternalError");
    if (fault === "reset before") return void request.socket.resetAndDestroy();
    const { method, headers, url } = request;
    const [answer] = await once(request.pipe(forward(target + url, { method, headers })), "response");
    let body = Buffer.concat(await answer.toArray());
    if (url.includes("list-type=2") && answer.statusCode === 200) body = firstTwo(body.toString());
    if (fault === "reset after") return void request.socket.resetAndDestroy();
    response.writeHead(answer.statusCode, {
      ...answer.headers,
      ...(method !== "HEAD" && { "content-length": body.length }),
    });
    if (fault !== "body cut short" || body.length === 0) return void response.end(body);
    response.write(body.subarray(0, body.length >> 1), () => request.socket.destroy());
  });
}

/** The request is signed, so it cannot ask for fewer. MinIO's token is the last key, in base64. */
function firstTwo(listing) {
  const entries = listing.match(/<Contents>.*?<\/Contents>/g) ?? [];
  if (entries.length <= 2) return Buffer.from(listing);
  struck.paged = (struck.paged ?? 0) + 1;
  const token = Buffer.from(/<Key>(.*?)<\/Key>/.exec(entries[1])[1]).toString("base64");
  const page = `<IsTruncated>true</IsTruncated><NextContinuationToken>${token}</NextContinuationToken>${entries[0]}${entries[1]}`;
  return Buffer.from(`<ListBucketResult>${page}</ListBucketResult>`);
}

beforeAll(async () => {
  minio = await startTestMinio();
  bucket = await minio.makeBucket();
  proxy = await faultyProxy(minio.endpoint);
});
afterAll(() => proxy?.stop());

describe.each(ONE_OF_EACH.map((one) => [one.job, one]))("%s", (job, one) => {
  let prepared;
  beforeAll(async () => {
    prepared = await prepare(one);
  });
  const command = (out) => {
    return [
      job,
      ...Object.keys(one.files).map((name) => join(prepared.folder, name)),
      ...flagsOf(one.options),
      "--out",
      out,
      "--workers",
      1,
    ];
  };
  /** Resolves once the run has begun this many stages. */
  const reach = ({ output, child }, stages) =>
    until(() => output.stderr.split("\n").length > stages || child.exitCode !== null);

  test("over a store that throttles, fails, breaks off and pages", async () => {
    for (let seed = 0; seed < SEEDS; seed++) {
      await trial(one, prepared, {
        seed,
        out: `s3://${bucket}/${job}-${seed}`,
        endpoint: proxy.endpoint,
        tally: struck,
      });
    }
  });

  test("with MinIO killed and started again", async () => {
    const out = `s3://${bucket}/${job}`;
    const run = startSheaf(command(out), { env: minio.env });
    await reach(run, 2);
    expect(run.child.exitCode).toBe(null);
    await minio.restart(() => sleep(100));
    const { code, stderr } = await run.done;
    if (code !== 0) {
      expect(stderr).toMatch(/Run again to resume/);
      expect(await sheaf(command(out), { env: minio.env })).toMatchObject({ code: 0 });
    }
    expect(await outcomeOf(out, minio.endpoint)).toEqual(prepared.clean);
  });

  test("stopped by SIGINT, then by SIGKILL", async () => {
    const out = join(prepared.folder, "signals");
    for (const [signal, ending] of [
      ["SIGINT", { code: 130 }],
      ["SIGKILL", { signal: "SIGKILL" }],
    ]) {
      const run = startSheaf(command(out));
      await reach(run, 1);
      run.child.kill(signal);
      expect(await run.done).toMatchObject(ending);
    }
    expect(await sheaf(command(out))).toMatchObject({ code: 0, stderr: expect.stringContaining("Resuming") });
    expect(await outcomeOf(out)).toEqual(prepared.clean);
  });

  test("on a disk that fills", async () => {
    const [disk, kept] = ["disk", "kept"].map((name) => join(prepared.folder, name));
    // The mount is seen by this shell alone, and goes with it.
    const script = `mkdir "$DISK" && mount -t tmpfs -o size=24k none "$DISK" && { "$@"; echo "first $?"; } &&
      mount -o remount,size=64m "$DISK" && "$@" && cp -r "$DISK/out" "$KEPT"`;
    const shell = [
      "--mount",
      "--map-root-user",
      "sh",
      "-c",
      script,
      "sh",
      process.execPath,
      CLI,
      ...command(join(disk, "out")),
    ];
    const { code, stdout, stderr } = await start("unshare", shell, { env: { DISK: disk, KEPT: kept } }).done;
    expect([code, stdout, stderr]).toEqual([
      0,
      expect.stringMatching(/^first [12]/),
      expect.stringMatching(/disk is full|disk has|is free/),
    ]);
    expect(await outcomeOf(kept)).toEqual(prepared.clean);
  });
});

test("every fault of the store has struck", () => {
  if (process.env.SHEAF_FAULT_SEEDS) console.log(struck);
  expect(Object.keys(struck)).toEqual(
    expect.arrayContaining(["throttled", "500", "reset before", "reset after", "body cut short", "paged"]),
  );
});
