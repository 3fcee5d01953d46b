import { type CommandName, commandNames, findCommand } from "../functions/commands.ts";
import { InputError } from "../lib/errors.ts";
import { openStore } from "../lib/store/open.ts";
import type { Flags } from "./flags.ts";
import { runJob } from "./run.ts";
import { printError } from "./terminal.ts";

export async function runDemos(only: string | undefined, flags: Flags): Promise<void> {
  const jobs = commandNames.filter((job) => only === undefined || job === only).filter((job) => findCommand(job).demo);
  if (jobs.length > 1 && (flags.out !== undefined || flags.json))
    throw new InputError("demo", "needs a job's name with --out or --json.");
  for (const job of jobs) await runDemo(job, flags);
}

async function runDemo(job: CommandName, flags: Flags): Promise<void> {
  const command = findCommand(job);
  const makeDemo = (await command.demo?.())?.default;
  if (!makeDemo) return;
  const { files, inputs = Object.keys(files), options = {} } = await makeDemo();
  const folder = `sheaf-demo/${job}/input`;
  const store = await openStore(folder);
  for (const [name, content] of Object.entries(files)) {
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    // A file that is left as it was keeps the run's key, so the demo resumes like any run.
    if (!(await store.stat(name)) || Buffer.compare(await store.read(name), bytes) !== 0)
      await store.write(name, bytes);
  }
  printError(`The demo's input is in ${folder}`);
  const placed = Object.entries(options).map(([name, value]) => [
    name,
    command.options[name].paths?.(value).length ? `${folder}/${value}` : value,
  ]);
  const destination = flags.out === undefined ? { out: `sheaf-demo/${job}/result`, overwrite: true } : {};
  await runJob(
    job,
    inputs.map((name) => `${folder}/${name}`),
    Object.fromEntries(placed),
    { ...flags, ...destination },
  );
}
