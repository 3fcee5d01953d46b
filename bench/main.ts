/** `npm run bench -- JOB [CASE…] [--all | --sweep]`. Each job's cases are in `bench/JOB/index.ts`. */
import { existsSync, readdirSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import type { Benchmark, Sweep } from "./harness.ts";
import { runSweep } from "./sweep.ts";

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { all: { type: "boolean" }, sweep: { type: "boolean" } },
});
const [job, ...chosen] = positionals;
const jobs = readdirSync(new URL(".", import.meta.url)).filter((name) =>
  existsSync(new URL(`${name}/index.ts`, import.meta.url)),
);
if (!jobs.includes(job)) refuse(`Usage: npm run bench -- <${jobs.join("|")}> [case…] [--all | --sweep]`);

const { default: benchmark, sweep }: { default: Benchmark; sweep?: Sweep } = await import(`./${job}/index.ts`);
const names = Object.keys(benchmark);
if (chosen.some((name) => !names.includes(name))) refuse(`The cases of ${job} are ${names.join(", ")}.`);

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
if (values.sweep) await runSweep(job, sweep ?? refuse(`${job} has no partitions to sweep.`));
for (const [name, { description, long, run }] of values.sweep ? [] : Object.entries(benchmark)) {
  const isWanted = chosen.length > 0 ? chosen.includes(name) : values.all || !long;
  console.log(`\n${name}: ${description}${isWanted ? "" : " (not run: name it, or add --all)"}`);
  if (isWanted) await run();
}

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}
