/** moto's Step Functions engine and CloudFormation, through the launcher that lies beside the checkout. */
import { join } from "node:path";
import { CloudFormationClient, CreateStackCommand } from "@aws-sdk/client-cloudformation";
import { CreateStateMachineCommand, ListExecutionsCommand } from "@aws-sdk/client-sfn";
import { clientSettings, sfnClient } from "../../../../functions/runtime/launch.ts";
import { start, until } from "../../../support/cli.ts";
import { findPeer, SHARED } from "../peers.ts";

/** The engine reaches Lambda and S3 at `gate`. */
export async function startMoto(gate) {
  const args = [join(SHARED, "checks/moto_stepfunctions.py"), "--lambda-endpoint", gate, "--s3-endpoint", gate];
  const { child, output, done } = start(findPeer("moto"), args);
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  const endpoint = await until(() => {
    if (child.exitCode !== null) throw new Error(`moto did not start:\n${output.stderr}`);
    return /^ready (\S+)\n/m.exec(output.stdout)?.[1];
  }, 300);
  const sfn = sfnClient(endpoint);
  return {
    endpoint,
    createMachine: ({ name, definition, role }) =>
      sfn.send(new CreateStateMachineCommand({ name, definition, roleArn: role })),
    /** A stack of outputs alone. */
    createStack(StackName, outputs) {
      const Outputs = Object.fromEntries(Object.entries(outputs).map(([key, Value]) => [key, { Value }]));
      const command = new CreateStackCommand({ StackName, TemplateBody: JSON.stringify({ Resources: {}, Outputs }) });
      return new CloudFormationClient(clientSettings(endpoint)).send(command);
    },
    executions: async (stateMachineArn) => (await sfn.send(new ListExecutionsCommand({ stateMachineArn }))).executions,
    async stop() {
      process.off("exit", kill);
      kill();
      await done;
    },
  };
}
