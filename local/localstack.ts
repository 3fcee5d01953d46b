/** `npm run localstack`: deploys the ready app to LocalStack, with the same CDK command that deploys it to AWS. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism, devNull, tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { DEFAULT_STACK_NAME, DEPLOYMENT_OUTPUT, type Deployment } from "../functions/runtime/deployment.ts";
import { InputError, RunError } from "../lib/errors.ts";
import { DUMMY_CREDENTIALS } from "./emulator/minio.ts";

const COMPOSE = ["compose", "--file", "local/compose.yaml"];
const WITHOUT_DOCKER = "`npm run emulate` runs the stack without Docker.";

function startLocalStack(): string {
  const { status, error } = spawnSync("docker", [...COMPOSE, "up", "--wait", "localstack"], { stdio: "inherit" });
  if (error) throw new InputError("docker", `was not found, and LocalStack needs it. ${WITHOUT_DOCKER}`);
  if (status !== 0)
    throw new RunError(`LocalStack did not start. It needs Docker, running, with Compose 2. ${WITHOUT_DOCKER}`);
  return `http://127.0.0.1:${process.env.LOCALSTACK_PORT || 4566}`;
}

async function checkReachable(endpoint: string): Promise<void> {
  try {
    await fetch(endpoint, { method: "HEAD", signal: AbortSignal.timeout(10_000) });
  } catch {
    throw new InputError(endpoint, "does not answer. Give a running LocalStack's address, as http://127.0.0.1:4566.");
  }
}

/** The user's own profiles, credentials and endpoints are all left out, so that nothing can reach AWS. */
function environmentFor(endpoint: string): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(AWS|CDK)_/i.test(name))),
    ...DUMMY_CREDENTIALS,
    // CDK hands over the template by its address, which LocalStack knows for its own only by this name.
    AWS_ENDPOINT_URL: endpoint.replace("//127.0.0.1", "//localhost"),
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
    CDK_S3_FORCE_PATH_STYLE: "true",
    CDK_DISABLE_CLI_TELEMETRY: "true",
    CDK_DISABLE_VERSION_CHECK: "true",
  };
}

function deploy(endpoint: string, folder: string): Deployment {
  // CDK remembers which account a key belongs to. These keys belong to whichever emulator is asked.
  const env = { ...environmentFor(endpoint), CDK_HOME: join(folder, "home") };
  const cdk = (...args: string[]): void => {
    const program = ["node_modules/aws-cdk/bin/cdk", ...args, "--no-notices"];
    const { status } = spawnSync(process.execPath, program, { env, stdio: "inherit" });
    if (status !== 0) throw new RunError(`cdk ${args[0]} failed, for the reason above.`);
  };
  const [assembly, outputs] = [join(folder, "assembly"), join(folder, "outputs.json")];
  // Every task at once is a container on this machine.
  cdk("synth", "--quiet", "--output", assembly, "--context", `maxConcurrency=${availableParallelism()}`);
  cdk("bootstrap", "--app", assembly);
  // LocalStack creates a state machine whose definition is an asset, but cannot update one.
  cdk("destroy", "--app", assembly, "--force");
  cdk("deploy", "--app", assembly, "--require-approval", "never", "--method", "direct", "--outputs-file", outputs);
  return JSON.parse(JSON.parse(readFileSync(outputs, "utf8"))[DEFAULT_STACK_NAME][DEPLOYMENT_OUTPUT]);
}

function welcome(endpoint: string, { bucket }: Deployment): string {
  const { AWS_ACCESS_KEY_ID: key, AWS_SECRET_ACCESS_KEY: secret, AWS_REGION: region } = DUMMY_CREDENTIALS;
  return `Sheaf's stack is deployed at ${endpoint}, with the bucket s3://${bucket}. Run a job on it:

  unset AWS_PROFILE AWS_SESSION_TOKEN
  export AWS_ACCESS_KEY_ID=${key} AWS_SECRET_ACCESS_KEY=${secret} AWS_REGION=${region}
  node dist/cli.js demo terrain --cloud --endpoint ${endpoint}

Or start one by upload:

  aws s3 cp dem.tif s3://${bucket}/terrain/ --endpoint-url ${endpoint}`;
}

const flags = new Command("npm run localstack --")
  .description("Start LocalStack in Docker, and deploy Sheaf's stack to it in place of any earlier one")
  .option("--endpoint <URL>", "Use a LocalStack that is running already.")
  .parse()
  .opts<{ endpoint?: string }>();

const folder = mkdtempSync(join(tmpdir(), "sheaf-localstack-"));
try {
  const endpoint = flags.endpoint ?? startLocalStack();
  await checkReachable(endpoint);
  console.log(welcome(endpoint, deploy(endpoint, folder)));
  if (!flags.endpoint) console.log(`\nStop it with: docker ${COMPOSE.join(" ")} down`);
} catch (error) {
  if (!(error instanceof InputError || error instanceof RunError)) throw error;
  console.error(error.message);
  process.exitCode = error instanceof InputError ? 2 : 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
