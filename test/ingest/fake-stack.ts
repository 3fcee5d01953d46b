import { createHash } from "node:crypto";
import { setImmediate as turn } from "node:timers/promises";
import { findRun } from "../../api/cloud/status.ts";
import { commands } from "../../functions/commands.ts";
import { errorKey } from "../../functions/ingest/endings.ts";
import { EXECUTION_CHANGED, OBJECT_CREATED, OBJECT_DELETED } from "../../functions/ingest/events.ts";
import { ingest } from "../../functions/ingest/ingest.ts";
import { readClaim, writeClaim } from "../../functions/runtime/claim.ts";
import { completeOutput } from "../../functions/runtime/finish.ts";
import { path, toggle } from "../../functions/runtime/options.ts";
import { InputError } from "../../lib/errors.ts";
import { findJson } from "../../lib/store/objects.ts";
import { ChangedError, MissingError, piecesOf } from "../../lib/store/store.ts";
import { isS3, normalizeUrl } from "../../lib/store/url.ts";

/** A job with all that terrain lacks: companion files, Zarr stores and an option that is a path. */
const place = {
  job: "place",
  inputs: {
    description: "points",
    formats: ["shapefile"],
    standsAlone: (name) => name.endsWith(".csv"),
    accepts: (name) => /\.(csv|shp)$|\.zarr\//.test(name),
    companions: (name) => (name.endsWith(".shp") ? [name.replace(/shp$/, "shx")] : []),
  },
  options: { model: path({ description: "A model" }), update: toggle({ description: "Update" }) },
  outputs: () => ["placed.csv"],
  // Each byte of input makes 10 GB, which cost $0.23 a month.
  planner: async () => ({
    default: {
      describe: async ({ inputs }) => ({ bytes: (await inputs())[0].size }),
      forecast: ({ bytes }, _, plan) => plan.step("place", { resultBytes: bytes * 1e10 }),
    },
  }),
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
    read(key, { version, start, end } = {}) {
      if (!stat(key)) throw new MissingError(url, key);
      if (version && version !== stat(key).version) throw new ChangedError(url, key);
      return Uint8Array.from(objects.get(`${url}/${key}`).bytes.subarray(start, end));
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
export function fakeStack(config = {}) {
  const objects = new Map();
  const versions = new Map();
  const [executions, timers, events] = [[], [], []];
  const open = (location) => {
    if (!isS3(location)) throw new Error(`Opened the local path ${location}`);
    return memoryStore(objects, normalizeUrl(location));
  };
  const bucket = open("s3://own");
  const services = {
    stack: "Sheaf",
    bucket: "own",
    taskMemory: 1769,
    maxCost: 50,
    maxRuns: 10,
    timer: `${ARN}:stateMachine:timer`,
    stateMachines: { terrain: `${ARN}:stateMachine:terrain`, place: `${ARN}:stateMachine:place` },
    readable: ["s3://own/", "s3://lake/open/"],
    writable: ["s3://own/results/", "s3://lake/open/out/"],
    triggers: [
      { prefix: "terrain/", job: "terrain" },
      { prefix: "survey/", job: "place", out: "s3://own/results/mosaic", quietSeconds: 5 },
      { prefix: "points/", job: "place", options: { model: "s3://lake/open/model" } },
      { prefix: "shapes/", job: "place" },
    ],
    ...config,
    open: async (location) => open(location),
    findCommand(name) {
      if (!Object.hasOwn(jobs, name)) throw new InputError(name, "there is no such job.");
      return jobs[name];
    },
    executions: {
      describe: async (arn) => executions.find(({ executionArn }) => executionArn === arn),
      async start(machine, name, input) {
        await turn();
        if (machine === services.timer) timers.push(input);
        else if (!executions.some((execution) => execution.name === name)) {
          const executionArn = `${machine.replace("stateMachine", "execution")}:${name}`;
          executions.push({ name, executionArn, run: input.run, input: JSON.stringify(input), status: "RUNNING" });
        }
      },
    },
    publish: async (type, detail) => void events.push({ type, ...detail }),
    readVersion: async (_, id) => versions.get(id),
  };
  const deliver = (event) => ingest(event, services);
  let changes = 0;
  const eventOf = (type, key, more) => {
    const encoded = encodeURIComponent(key).replaceAll("%20", "+").replaceAll("%2F", "/");
    const object = { key: encoded, sequencer: String(++changes), ...more };
    return { "detail-type": type, detail: { bucket: { name: "own" }, object } };
  };

  /** Stores an object, and returns its event with the key form-encoded. */
  async function put(key, content = key) {
    const bytes = Buffer.from(content.constructor === Object ? JSON.stringify(content) : content);
    await bucket.write(key, bytes);
    const etag = (await bucket.stat(key)).version.slice(1, -1);
    if (config.isVersioned) versions.set(etag, bytes);
    return eventOf(OBJECT_CREATED, key, { etag, "version-id": config.isVersioned ? etag : undefined });
  }

  /** Ends an execution, and returns the event of that. */
  async function end(execution, status, errorMessage) {
    if (status === "SUCCEEDED") {
      const out = open(execution.run.out);
      await writeClaim(out, { ...(await readClaim(out)), phase: "writing", replaces: undefined });
      const result = Buffer.from(JSON.stringify({ summary: { tiles: 1 }, stages: [] }));
      await completeOutput({ out, run: execution.run }, [], Buffer.from("<html></html>"), result);
    }
    Object.assign(
      execution,
      { status },
      errorMessage && { error: "InputError", cause: JSON.stringify({ errorMessage }) },
    );
    return { "detail-type": EXECUTION_CHANGED, detail: { executionArn: execution.executionArn } };
  }

  return {
    objects,
    executions,
    /** The inputs of the timer's executions. */
    timers,
    /** What was sent to EventBridge. */
    events,
    services,
    open,
    put,
    end,
    deliver,
    upload: async (key, content) => deliver(await put(key, content)),
    remove: (key) => bucket.delete([key]).then(() => deliver(eventOf(OBJECT_DELETED, key))),
    errorOf: (key) => findJson(bucket, errorKey(key)),
    /** What `sheaf status` would tell of a key in the bucket. */
    statusOf: (key) => findRun(services, `s3://own/${key}`),
    /** One of the files that `submit` leaves in scratch. */
    scratchOf: ({ run }, name) => findJson(bucket, `sheaf-scratch/${run.key}/${run.attempt}/${name}.json`),
    succeed: async (execution) => deliver(await end(execution, "SUCCEEDED")),
    fail: async (execution, message) => deliver(await end(execution, "FAILED", message)),
  };
}
