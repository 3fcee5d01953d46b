/**
 * Runs `sheaf … --cloud` against the synthesized stack: its state machines on moto, its bundles behind Lambda's Invoke
 * API, and its bucket on MinIO. A test fails if any call was outside its caller's policy, or carried the secret key.
 *
 *   const cloud = useCloud();
 *   test("…", async () => {
 *     const { out, result } = await cloud.runAndCompare(["terrain", input]);
 *   });
 */
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { DUMMY_CREDENTIALS } from "../../../local/emulator/minio.ts";
import { sheafJson, startSheaf } from "../../support/cli.ts";
import { dataHashes, temporaryFolder } from "../../support/files.ts";
import { deploy } from "./cloud/deployment.ts";
import { evaluatorOf } from "./cloud/policy.ts";

/** What a test that uses the cloud passes to `needing`. */
export const CLOUD = ["minio", "moto"];

const SECRET = DUMMY_CREDENTIALS.AWS_SECRET_ACCESS_KEY;

/** Call it at the top of a test file. The tests of that file must not be concurrent. */
export function useCloud(minioSettings = {}) {
  const servers = [];
  const problems = new Set();
  let allows = evaluatorOf([]);
  let hasVariables = false;

  const inspect = (what, content) => content.includes(SECRET) && problems.add(`The secret key is in ${what}`);
  const hooks = {
    inspect,
    authorize(role, action, resource) {
      const caller = String(role).replace(/^.*\//, "");
      cloud.calls.add(`${caller} ${action}`);
      const isAllowed = allows(role, action, resource);
      if (!isAllowed) problems.add(`${caller} may not ${action} on ${resource}`);
      return isAllowed;
    },
    async onInvoke(event) {
      cloud.invocations.push(event);
      await cloud.onInvoke?.(event);
    },
    intercept: (_, event) => cloud.fault?.(event),
  };

  /** Once the tests run it also has `endpoint`, `bucket`, `stateMachines`, `minio`, `moto` and `events`. */
  const cloud = {
    /** The events that functions got during this test. */
    invocations: [],
    /** "ROLE ACTION" of each kind of call during this test. */
    calls: new Set(),
    /** For this test: is awaited before each invocation, and so can hold a run up. */
    onInvoke: undefined,
    /** For this test: gives "throttle" or "crash" for an event that is to meet that fault. */
    fault: undefined,

    /** Starts any command, as a user who has `grantRun` and nothing else. */
    start(args, options) {
      const started = startSheaf([...args, "--endpoint", cloud.endpoint], options);
      void started.done.then(({ stdout, stderr }) => inspect(`the output of sheaf ${args[0]}`, stdout + stderr));
      return started;
    },

    /** Gives `{ code, stdout, stderr }`, whatever comes of it. */
    sheaf: (args, options) => cloud.start(args, options).done,

    /** Runs a command that must succeed, and returns what it prints with `--json`. */
    async json(args, options) {
      const { code, stdout, stderr } = await cloud.sheaf([...args, "--json"], options);
      cloud.check();
      if (code !== 0) throw new Error(`sheaf ${args.join(" ")} exited with ${code}:\n${stderr}`);
      return JSON.parse(stdout);
    },

    /** Runs a job with `--cloud`, and returns its result. */
    run: (args, options) => cloud.json([...args, "--cloud"], options),

    /** Runs a job, given without `--out`, here and in the cloud, and expects the same bytes. Returns the cloud's. */
    async runAndCompare(args) {
      const [here, out] = ["here", "cloud"].map((name) => join(temporaryFolder(), name));
      const [embedded, result] = await Promise.all([
        sheafJson([...args, "--out", here, "--workers", 1]),
        cloud.run([...args, "--out", out]),
      ]);
      expect(await dataHashes(out)).toEqual(await dataHashes(here));
      // The one measurement that a summary holds.
      const speed = "gopsPerCore" in embedded.summary ? { gopsPerCore: expect.any(Number) } : {};
      expect([result.summary, result.warnings]).toEqual([{ ...embedded.summary, ...speed }, embedded.warnings]);
      return { out, result };
    },

    /** For this test: a run goes on in a new execution at half of `events`. A fan-out makes 24, and a step 9. */
    async limitHistory(events) {
      hasVariables = true;
      await cloud.restartFunctions({ SHEAF_HISTORY_LIMIT: String(events) });
    },

    /** For this test: takes an action from the roles whose names match. */
    revoke(roles, action) {
      const statements = cloud.stack.statements.map((statement) => {
        const Action = [statement.Action].flat().filter((name) => name !== action || !roles.test(statement.role));
        return { ...statement, Action };
      });
      allows = evaluatorOf(statements);
    },

    /** Throws for the calls that were refused, and the leaks, since the last check. It runs after each test. */
    check() {
      const found = [...problems];
      problems.clear();
      if (found.length > 0) throw new Error(found.slice(0, 10).join("\n"));
    },
  };

  beforeAll(async () => {
    const keep = (server) => {
      servers.push(server);
      return server;
    };
    Object.assign(cloud, await deploy(hooks, keep, minioSettings));
    allows = evaluatorOf(cloud.stack.statements);
  });
  afterEach(async () => {
    Object.assign(cloud, { invocations: [], calls: new Set(), onInvoke: undefined, fault: undefined });
    allows = evaluatorOf(cloud.stack.statements);
    if (hasVariables) await cloud.restartFunctions({});
    hasVariables = false;
    cloud.check();
  });
  afterAll(() => Promise.all(servers.map((server) => server.stop())));
  return cloud;
}
