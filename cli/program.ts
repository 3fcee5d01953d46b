/** The commands and their flags. What each does is imported when it is called, so that `--help` is quick. */

import { Argument, Command } from "commander";
import { costOptions, planOptions, settingOptions, stackOptions } from "../api/settings.ts";
import { commandNames, findCommand } from "../functions/commands.ts";
import { DEFAULT_MAX_COST, DEFAULT_MAX_RUNS } from "../functions/runtime/deployment.ts";
import { integer, number, resolveOptions, text, toggle } from "../functions/runtime/options.ts";
import manifest from "../package.json" with { type: "json" };
import { addFlags, type Flags, pick } from "./flags.ts";
import { print } from "./terminal.ts";

const json = toggle({ description: "Print the result as JSON, and nothing else, on stdout" });

export const runOptions = {
  out: text({ description: "Where the result goes: a folder or s3://bucket/prefix", placeholder: "OUT" }),
  overwrite: toggle({ description: "Replace what another run has left there" }),
  ...settingOptions,
  cloud: toggle({ description: "Run on AWS Step Functions, uploading local input" }),
  stack: stackOptions.stack,
  ...costOptions,
  detach: toggle({ description: "With --cloud: start the run, print its name and return" }),
  json,
};

const describe = text({
  description: "Forecast from a JSON file of command, options and description, as --json prints them, with no input",
  placeholder: "FILE",
});

const planOut = text({
  description: "Where the result would go. A folder adds the cost of its download",
  placeholder: "OUT",
});

const emulateOptions = {
  port: integer({ description: "Port on 127.0.0.1. 0 takes a free one", min: 0, max: 65_535, default: 4567 }),
  data: text({ description: "Keep the bucket here. By default it is removed at the end", placeholder: "FOLDER" }),
  minio: text({ description: "The MinIO program, if it is not on the PATH", placeholder: "FILE" }),
  workers: integer({ description: "The most processes of one function", min: 1, max: 1024 }),
  triggers: text({
    description: "What a file uploaded under each prefix starts, as in the construct",
    placeholder: "JSON",
  }),
  maxRuns: integer({ description: "The most runs at once. Others wait in order", min: 1, default: DEFAULT_MAX_RUNS }),
  maxCost: number({
    description: "The ceiling of a run that sets none",
    placeholder: "DOLLARS",
    above: 0,
    default: DEFAULT_MAX_COST,
  }),
  events: text({ description: "Append each run's event here, as a line of JSON", placeholder: "FILE" }),
  verbose: toggle({ description: "Print the tasks' log lines" }),
};

const viewOptions = {
  port: integer({
    description: "Port on 127.0.0.1. Default: 8642, or a free one if that is taken",
    min: 0,
    max: 65_535,
  }),
  open: toggle({ description: "Do not open the browser", default: true }),
  endpoint: settingOptions.endpoint,
};

const exportOptions = {
  to: text({
    description: "The file to write. Its ending gives the format: .csv, .gpkg, .geojson or .tif",
    placeholder: "FILE",
  }),
  overwrite: toggle({ description: "Replace the file if it exists" }),
  crs: text({
    description: "The coordinate system of a result that states none, such as EPSG:27700",
    placeholder: "CRS",
  }),
  endpoint: settingOptions.endpoint,
};

const replayOptions = {
  turn: integer({ description: "Which pass through the stage, from 0", min: 0, default: 0 }),
  task: integer({ description: "Which of its tasks, from 0", min: 0, default: 0 }),
};

const EXAMPLES = `
Examples:
  sheaf demo terrain
  sheaf terrain elevation/ --out tiles
  sheaf view tiles
  sheaf plan terrain s3://bucket/elevation/
  sheaf terrain elevation/ --out tiles --cloud

Running a command again resumes it. Exit codes: 0 done, 2 bad input or usage, 1 anything else.`;

export function createProgram(): Command {
  const program = new Command("sheaf")
    .description("Large spatial and scientific jobs, on this machine or on AWS Step Functions.")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(message.replace(/^error:/, "sheaf:")) })
    .addHelpText("after", EXAMPLES);
  addJobs(program.commandsGroup("Jobs:"));
  addTools(program.commandsGroup("Tools:").helpCommand(false));
  addCloudTools(program);
  return program;
}

function jobCommand(parent: Command, job: string, argument = "<input...>"): Command {
  const { description, inputs, options } = findCommand(job);
  const command = parent
    .command(job)
    .description(description)
    .argument(argument, `${inputs.description}. Files, folders, zips, globs, or s3:// or web addresses`);
  return addFlags(command, options, "Job options:");
}

function addJobs(program: Command): void {
  for (const job of commandNames) {
    const command = jobCommand(program, job).usage("<input...> --out <OUT> [options]");
    addFlags(command, runOptions, "Run options:").action(async (inputs: string[], flags: Flags) => {
      await (await import("./run.ts")).runJob(job, inputs, pick(flags, findCommand(job).options), flags);
    });
  }
}

function addTools(program: Command): void {
  const demo = program
    .command("demo")
    .description("Run a job on small built-in input, under sheaf-demo/")
    .addArgument(
      new Argument("[job]", "Default: each in turn").choices(commandNames.filter((job) => findCommand(job).demo)),
    );
  addFlags(demo, runOptions, "Run options:").action(async (job: string | undefined, flags: Flags) =>
    (await import("./demo.ts")).runDemos(job, flags),
  );

  const plan = program
    .command("plan")
    .description("Forecast a run's stages, memory, time and cost, without running it")
    .usage("<job> <input... | --describe FILE> [options]");
  for (const job of commandNames) {
    addFlags(
      jobCommand(plan, job, "[input...]"),
      { describe, out: planOut, ...settingOptions, ...planOptions, json },
      "Plan options:",
    ).action(async (inputs: string[], flags: Flags) => {
      await (await import("./plan.ts")).printPlan(job, inputs, pick(flags, findCommand(job).options), flags);
    });
  }

  const view = program
    .command("view")
    .description("Serve a result's report and viewer on this machine")
    .argument("<out>", "The result's folder or s3:// prefix");
  addFlags(view, viewOptions, "Options:").action(async (out: string, flags: Flags) => {
    await (await import("./view/index.ts")).view(out, resolveOptions(viewOptions, pick(flags, viewOptions)));
  });

  const exporting = program
    .command("export")
    .description("Write a table or array of a result as CSV, GeoPackage, GeoJSON or GeoTIFF")
    .argument("<out>", "The result's folder or s3:// prefix")
    .argument("[name]", "The table or array. Without it, they are listed");
  addFlags(exporting, exportOptions, "Options:").action(async (out: string, name: string | undefined, flags: Flags) => {
    await (await import("./export.ts")).exportResult(
      out,
      name,
      resolveOptions(exportOptions, pick(flags, exportOptions)),
    );
  });

  const replay = program
    .command("replay")
    .description("For debugging: run one task again, in the main thread")
    .argument("<out>", "The folder of a run made with SHEAF_KEEP_SCRATCH=1")
    .argument("<stage>", "The stage, as progress and result.json name it");
  addFlags(replay, replayOptions, "Options:").action(async (out: string, stage: string, flags: Flags) => {
    const which = resolveOptions(replayOptions, pick(flags, replayOptions));
    const returned = await (await import("../local/replay.ts")).replay(out, stage, which);
    print((await import("node:util")).inspect(returned, { depth: 4 }));
  });
}

function addCloudTools(program: Command): void {
  const tools = [
    ["status", "Tell where a cloud run stands"],
    ["stop", "Stop a cloud run. Running its command again resumes it"],
  ] as const;
  for (const [tool, description] of tools) {
    const command = program
      .command(tool)
      .description(description)
      .argument("<run>", "The name that --detach printed, the run's --out, or its upload's s3:// address");
    addFlags(command, { ...stackOptions, json }, "Stack options:").action(async (run: string, flags: Flags) =>
      (await import("./status.ts")).printStatus(tool, run, flags),
    );
  }

  const runs = program.command("runs").description("List the cloud runs of the last 14 days, newest first");
  addFlags(runs, { ...stackOptions, json }, "Stack options:").action(async (flags: Flags) =>
    (await import("./status.ts")).printRuns(flags),
  );

  const emulate = program
    .command("emulate")
    .description("Run Sheaf's stack on this machine, with MinIO for S3")
    .option("--read-from <URL...>", "The web folders that a run started by upload may read");
  addFlags(emulate, emulateOptions, "Options:").action(async (flags: Flags) => {
    const settings = resolveOptions(emulateOptions, pick(flags, emulateOptions));
    await (await import("./emulate.ts")).emulate({ ...settings, readFrom: flags.readFrom as string[] | undefined });
  });
}
