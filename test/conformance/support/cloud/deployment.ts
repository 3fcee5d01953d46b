/**
 * The synthesized stack on loopback. Each principal has a gate of its own:
 *
 *   sheaf --cloud ─ gate ─┬─ moto ─ gate ─┬─ bundles ─ gate ─ MinIO
 *                         └─ MinIO        └─ MinIO
 */
import { DEFAULT_STACK_NAME, DEPLOYMENT_OUTPUT } from "../../../../functions/runtime/deployment.ts";
import { eventBus } from "../../../../local/emulator/events.ts";
import { serve } from "../../../../local/emulator/http.ts";
import { startLambda } from "../../../../local/emulator/lambda.ts";
import { DUMMY_CREDENTIALS } from "../../../../local/emulator/minio.ts";
import { startTestMinio } from "../minio.ts";
import { startGate } from "./gate.ts";
import { startMoto } from "./moto.ts";
import { serviceOf } from "./policy.ts";
import { readStack } from "./template.ts";

/** `hooks` has a gate's `authorize` and `inspect`, `onInvoke(event)`, which may wait, and Lambda's `intercept`. */
export async function deploy(hooks, keep, minioSettings) {
  const services = {};
  const openGate = async (admit) => keep(await startGate({ ...hooks, services, admit })).endpoint;
  const machineOfRun = new Map();
  const machineOf = (command) => stack.machines.find(({ arn }) => arn === deployment.stateMachines[command]);

  // moto signs for all machines alike, so the run that a call is about tells which one makes it.
  const machinesGate = await openGate(async (request, body) => {
    if (serviceOf(request) === "lambda") {
      const event = JSON.parse(body);
      if (event["detail-type"]) return stack.machines.find(({ name }) => name.endsWith("-timer")).role;
      const machine = machineOf(event.input.run.command);
      machineOfRun.set(event.input.run.key, machine);
      authorizeOwnCalls(machine, event, hooks.authorize);
      await hooks.onInvoke(event);
      return machine.role;
    }
    return machineOfRun.get(request.url.split("/")[3])?.role;
  });
  const [stack, minio, moto] = await Promise.all([
    readStack(),
    startTestMinio(minioSettings),
    startMoto(machinesGate).then(keep),
  ]);
  const deployment = JSON.parse(stack.outputs[DEPLOYMENT_OUTPUT]);
  const events = [];
  const bus = keep(await serve(eventBus((event) => events.push(event))));
  Object.assign(services, {
    s3: minio.endpoint,
    events: bus.endpoint,
    states: moto.endpoint,
    cloudformation: moto.endpoint,
  });
  await Promise.all([minio.makeBucket(deployment.bucket), moto.createStack(DEFAULT_STACK_NAME, stack.outputs)]);

  // moto takes long to parse a definition, so a machine is made when it is first started.
  const made = new Map();
  const admitting = (role) => async (request, body) => {
    const arn = serviceOf(request) === "states" && JSON.parse(body).stateMachineArn;
    const machine = stack.machines.find((candidate) => candidate.arn === arn);
    if (machine && !made.has(arn)) made.set(arn, moto.createMachine(machine));
    await made.get(arn);
    return role;
  };
  const gates = await Promise.all(stack.functions.map(({ role }) => openGate(admitting(role))));

  let lambda = keep(await startFunctions({}));
  async function startFunctions(variables) {
    const functions = stack.functions.map(({ name, bundle, environment }, i) => [
      name,
      { bundle, environment: { ...DUMMY_CREDENTIALS, AWS_ENDPOINT_URL: gates[i], ...environment, ...variables } },
    ]);
    const server = await startLambda({ functions: Object.fromEntries(functions), intercept: hooks.intercept });
    services.lambda = server.endpoint;
    let stopped: Promise<void> | undefined;
    return { stop: () => (stopped ??= server.stop()) };
  }

  return {
    ...deployment,
    stack,
    minio,
    moto,
    services,
    events,
    /** Those of the machines that have been started. */
    executions: async () =>
      (await Promise.all([...made].map(([arn, making]) => making.then(() => moto.executions(arn))))).flat(),
    endpoint: await openGate(admitting(stack.outputs.UserRole)),
    async restartFunctions(variables) {
      await lambda.stop();
      lambda = keep(await startFunctions(variables));
    },
  };
}

/** A machine's calls to Step Functions stay inside moto. They show in what they cause, and are checked then. */
function authorizeOwnCalls({ role, arn }, { op, execution, input }, authorize) {
  const isChild = op === "task";
  if (isChild || (op === "resume" && /-part\d+$/.test(execution))) authorize(role, "states:StartExecution", arn);
  if (isChild) {
    const child = `${arn.replace(":stateMachine:", ":execution:")}/map:${input.index}`;
    authorize(role, "states:DescribeExecution", child);
  }
}
