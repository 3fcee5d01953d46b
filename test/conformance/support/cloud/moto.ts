/** moto's Step Functions engine and CloudFormation. */
import { fileURLToPath } from "node:url";
import { CloudFormationClient, CreateStackCommand } from "@aws-sdk/client-cloudformation";
import { CreateStateMachineCommand, ListExecutionsCommand } from "@aws-sdk/client-sfn";
import { clientSettings, sfnClient } from "../../../../functions/runtime/launch.ts";
import { DUMMY_CREDENTIALS } from "../../../../local/emulator/minio.ts";
import { start, until } from "../../../support/cli.ts";
import { findPeer } from "../peers.ts";

/** The engine reaches Lambda and S3 at `gate`. */
export async function startMoto(gate) {
  const args = [fileURLToPath(new URL("moto_engine.py", import.meta.url)), gate];
  const { child, output, done } = start(findPeer("moto"), args, { env: DUMMY_CREDENTIALS });
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  const endpoint = await until(() => {
    if (child.exitCode !== null) throw new Error(`moto did not start:\n${output.stderr}`);
    return /^(http\S+)\n/m.exec(output.stdout)?.[1];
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
    executions: async (stateMachineArn) =>
      (await sfn.send(new ListExecutionsCommand({ stateMachineArn, maxResults: 1000 }))).executions,
    async stop() {
      process.off("exit", kill);
      kill();
      await done;
    },
  };
}
