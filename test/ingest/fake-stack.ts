import { createHash } from "node:crypto";
import { setImmediate as turn } from "node:timers/promises";
import { commands } from "../../functions/commands.ts";
import { errorKey } from "../../functions/ingest/error-object.ts";
import { ingest } from "../../functions/ingest/ingest.ts";
import { readClaim, writeClaim } from "../../functions/runtime/claim.ts";
import { completeOutput } from "../../functions/runtime/finish.ts";
import { noteLaunch } from "../../functions/runtime/launch.ts";
import { path } from "../../functions/runtime/options.ts";
import { InputError } from "../../lib/errors.ts";
import { findJson } from "../../lib/store/objects.ts";
import { ChangedError, MissingError, piecesOf } from "../../lib/store/store.ts";
import { isS3, normalizeUrl } from "../../lib/store/url.ts";

/** A job with all that terrain lacks: companion files, Zarr stores and an option that is a path. */
const place = {
  job: "place",
  inputs: {
    description: "points",
    accepts: (name) => /\.(csv|shp)$|\.zarr\//.test(name),
    companions: (name) => (name.endsWith(".shp") ? [name.replace(/shp$/, "shx")] : []),
  },
  options: { model: path({ description: "A model" }) },
  outputs: () => ["placed.csv"],
};
const jobs = { terrain: commands.terrain, place };
const ARN = "arn:aws:states:us-east-1:000000000000";

/** Every call yields first, so calls that run at once interleave. */
function memoryStore(objects, url) {
  const put = (key, body) => {
    const bytes = Buffer.concat(piecesOf(body));
    objects.set(`${url}/${key}`, { bytes, version: `"${createHash("md5").update(bytes).digest("hex")}"` });
    return true;
  };
  const stat = (key) => {
    const object = objects.get(`${url}/${key}`);
    return object && { key, size: object.bytes.length, version: object.version };
  };
  const calls = {
    stat,
    write: put,
    create: (key, body) => !stat(key) && put(key, body),
    delete: (keys) => keys.map((key) => objects.delete(`${url}/${key}`)),
    read(key, { version } = {}) {
      if (!stat(key)) throw new MissingError(url, key);
      if (version && version !== stat(key).version) throw new ChangedError(url, key);
      return Uint8Array.from(objects.get(`${url}/${key}`).bytes);
    },
    list(prefix) {
      const names = [...objects.keys()].filter((name) => name.startsWith(`${url}/${prefix}`));
      return { entries: names.sort().map((name) => stat(name.slice(url.length + 1))) };
    },
  };
  const later = ([name, call]) => [name, (...args) => turn().then(() => call(...args))];
  return { url, ...Object.fromEntries(Object.entries(calls).map(later)) };
}

/** Ingestion over buckets in memory, and a Step Functions whose executions end when they are told to. */
export function fakeStack() {
  const objects = new Map();
  const executions = [];
  const open = (location) => {
    if (!isS3(location)) throw new Error(`Opened the local path ${location}`);
    return memoryStore(objects, normalizeUrl(location));
  };
  const bucket = open("s3://own");
  const services = {
    config: {
      bucket: "own",
      taskMemory: 1769,
      stateMachines: { terrain: `${ARN}:stateMachine:terrain`, place: `${ARN}:stateMachine:place` },
      readable: ["s3://own/", "s3://lake/open/"],
      writable: ["s3://own/results/", "s3://lake/open/out/"],
      triggers: [
        { prefix: "terrain/", job: "terrain" },
        { prefix: "points/", job: "place", options: { model: "s3://lake/open/model" } },
      ],
    },
    openStore: async (location) => open(location),
    findCommand(name) {
      if (!Object.hasOwn(jobs, name)) throw new InputError(name, "there is no such job.");
      return jobs[name];
    },
    describe: async (arn) => executions.find(({ executionArn }) => executionArn === arn),
    async launch(run, { id }) {
      const name = `${run.command}-${id}`;
      if (executions.some((execution) => execution.name === name)) return { name, started: false };
      const executionArn = `${ARN}:execution:${run.command}:${name}`;
      executions.push({ name, executionArn, run, input: JSON.stringify({ run }), status: "RUNNING" });
      await noteLaunch(open(run.out), name);
      return { name, started: true };
    },
  };
  const deliver = (event) => ingest(event, services);
  let uploads = 0;

  /** Stores an object, and returns its event with the key form-encoded. */
  async function put(key, content = key) {
    await bucket.write(key, Buffer.from(content.constructor === Object ? JSON.stringify(content) : content));
    const object = {
      key: encodeURIComponent(key).replaceAll("%20", "+").replaceAll("%2F", "/"),
      etag: (await bucket.stat(key)).version.slice(1, -1),
      sequencer: String(++uploads),
    };
    return { "detail-type": "Object Created", detail: { bucket: { name: "own" }, object } };
  }

  return {
    objects,
    executions,
    services,
    open,
    put,
    deliver,
    upload: async (key, content) => deliver(await put(key, content)),
    errorOf: (key) => findJson(bucket, errorKey(key)),
    /** One of the files that `submit` leaves in scratch. */
    scratchOf: ({ run }, name) => findJson(bucket, `sheaf-scratch/${run.key}/${run.attempt}/${name}.json`),
    async succeed(execution) {
      const out = open(execution.run.out);
      await writeClaim(out, { ...(await readClaim(out)), phase: "writing", replaces: undefined });
      await completeOutput({ out, run: execution.run }, [], Buffer.from("<html></html>"), Buffer.from("{}"));
      execution.status = "SUCCEEDED";
    },
    fail(execution, errorMessage) {
      Object.assign(execution, { status: "FAILED", error: "InputError", cause: JSON.stringify({ errorMessage }) });
      return deliver({ detail: { executionArn: execution.executionArn } });
    },
  };
}
