/** Runs a real workflow in this thread, with seeded faults between the state machine, the functions and the store. */
import { join } from "node:path";
import { findCommand } from "../../functions/commands.ts";
import { createHandler } from "../../functions/runtime/handler.ts";
import { resolveRequest } from "../../functions/runtime/request.ts";
import { DEFAULT_SETTINGS, DEFAULT_TASK_MEBIBYTES, MEBIBYTE } from "../../functions/runtime/settings.ts";
import { submit } from "../../functions/runtime/submit.ts";
import { RunError, TransientError } from "../../lib/errors.ts";
import { Random } from "../../lib/random.ts";
import { listAll } from "../../lib/store/objects.ts";
import { openStoreAt } from "../../lib/store/open.ts";
import { answerOf } from "../../local/answer.ts";
import { runLocally } from "../../local/engine.ts";
import { definitionOf } from "../../workflows/index.ts";
import "../support/no-sync.ts";

const REQUESTS = ["read", "stat", "list", "write", "create", "delete"];
const LOST = { errorType: "Runtime.ExitError", errorMessage: "killed" };

export class Crash extends Error {}

/** A store whose every request goes through `around(kind, request)`. */
function intercepted(open, around) {
  return async (...where) => {
    const store = await open(...where);
    const wrap =
      (kind) =>
      (...args) =>
        around(kind, () => store[kind](...args));
    return {
      url: store.url,
      freeBytes: () => store.freeBytes(),
      parts: store.parts && {
        begin: (...args) => around("write", () => store.parts.begin(...args)),
        write: (...args) => around("write", () => store.parts.write(...args)),
        end: (...args) => around("write", () => store.parts.end(...args)),
      },
      ...Object.fromEntries(REQUESTS.map((kind) => [kind, wrap(kind)])),
    };
  };
}

export class Chaos {
  /** How often each fault has struck, over all runs that share it. */
  constructor(seed, struck = {}) {
    this.random = new Random(seed);
    this.struck = struck;
    this.callRate = [0.03, 0.1, 0.3][this.random.below(3)];
    this.requestRate = [0, 0.002, 0.01][this.random.below(3)];
    this.late = [];
  }

  strike(fault) {
    this.struck[fault] = (this.struck[fault] ?? 0) + 1;
  }

  /** Some runs are also ended from outside, or fill their disk, at this many calls or writes from their start. */
  beginRun() {
    const fate = this.random.below(5);
    this.callsLeft = fate === 0 ? this.random.below(40) : Infinity;
    this.writesLeft = fate === 1 ? this.random.below(100) : Infinity;
  }

  /** A request that fails may or may not have taken effect. */
  async request(kind, request) {
    if ((kind === "write" || kind === "create") && this.writesLeft-- <= 0) {
      if (this.writesLeft === -1) this.strike("the disk fills");
      throw new RunError("The disk is full. Free some space, and run again to resume.");
    }
    if (this.random.uniform() >= this.requestRate) return request();
    this.strike("a request fails");
    if (this.random.below(2)) await request();
    throw new TransientError("Cannot reach the store.");
  }

  /** `call(around)` invokes the function, with `around` between it and the store. */
  async invoke(call) {
    if (this.callsLeft-- <= 0) {
      if (this.callsLeft === -1) this.strike("the run is killed");
      throw new Crash();
    }
    // A function that was given up for lost wakes while later ones run.
    if (this.random.below(4) === 0) this.late[this.random.below(this.late.length)]?.wake();
    const usual = (kind, request) => this.request(kind, request);
    if (this.random.uniform() >= this.callRate) return call(usual);
    let requestsLeft = this.random.below(2 ** (1 + this.random.below(4)));
    const faults = {
      "a task is throttled": async () => ({
        errorType: "Lambda.TooManyRequestsException",
        errorMessage: "Rate exceeded",
      }),
      "a task dies before its writes": async () => LOST,
      "a task dies during its writes": async () => {
        let changesLeft = requestsLeft % 4;
        await call(async (kind, request) => {
          if (changesLeft < 0 || (REQUESTS.indexOf(kind) > 2 && changesLeft-- === 0)) throw new Crash();
          return request();
        });
        return LOST;
      },
      "a task dies after its writes": () => call(usual).then(() => LOST),
      "a task runs twice": () => call(usual).then(() => call(usual)),
      "a task runs beside its twin": async () => (await Promise.all([call(usual), call(usual)]))[this.random.below(2)],
      "a task finishes late": async () => {
        const zombie = {};
        const woken = new Promise((wake) => Object.assign(zombie, { wake }));
        await new Promise((stalled) => {
          zombie.done = call(async (_, request) => {
            if (requestsLeft-- <= 0) await Promise.all([woken, stalled()]);
            return request();
          }).then(stalled);
        });
        this.late.push(zombie);
        return { errorType: "States.Timeout", errorMessage: "timed out" };
      },
    };
    const fault = Object.keys(faults)[this.random.below(7)];
    this.strike(fault);
    return faults[fault]();
  }

  /** Deletes, empties or cuts a few of the files in the output, its scratch and its record, as a power cut might. */
  async damage(store) {
    const files = await listAll(store, "");
    for (let left = Math.min(files.length, 1 + this.random.below(3)); left > 0; left--) {
      const [{ key, size }] = files.splice(this.random.below(files.length), 1);
      const harm = ["deleted", "emptied", "cut"][this.random.below(3)];
      this.strike(`${key.startsWith(".sheaf/") ? "a working file" : "an output"} is ${harm}`);
      if (harm === "deleted") await store.delete([key]);
      else await store.write(key, await store.read(key, { end: harm === "cut" ? this.random.below(size) : 0 }));
    }
  }

  /** Lets every late function finish. */
  settle() {
    return Promise.all(this.late.splice(0).map(({ wake, done }) => wake() ?? done));
  }
}

/** One command, as `run` does it. The inputs are in `folder`. Without `chaos` there is no fault. */
export async function runCase({ job, files, options = {} }, { folder, out, chaos, endpoint, overwrite = false }) {
  const command = findCommand(job);
  const open = openStoreAt(endpoint);
  const request = {
    inputs: Object.keys(files).map((name) => join(folder, name)),
    options: { ...options, ...(options.model && { model: join(folder, options.model) }) },
    out,
    memoryBytes: DEFAULT_TASK_MEBIBYTES * MEBIBYTE,
  };
  const { run, status } = await submit(await resolveRequest(job, command, request, open), { out, overwrite }, open);
  if (status === "finished") return status;
  const { stages } = await import(`../../functions/${command.job}/stages.ts`);
  // Small limits, so that trees of records and chains of executions come into play.
  const settings = { ...DEFAULT_SETTINGS, openStore: open, fanIn: 4, historyLimit: 400 };
  const call = (event, around) =>
    answerOf(createHandler(stages, { ...settings, openStore: around ? intercepted(open, around) : open }), event);
  const invoke = (event) => (chaos ? chaos.invoke((around) => call(event, around)) : call(event));
  chaos?.beginRun();
  await runLocally(definitionOf(job), run, { ...settings, invoke, workers: 3, sleep: async () => {} });
  return status;
}
