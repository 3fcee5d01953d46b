/** `npm run bench -- JOB [CASE…] [--all]`. Each job's cases are in `bench/JOB/index.ts`. */
import { existsSync, readdirSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import type { Benchmark } from "./harness.ts";

const { positionals, values } = parseArgs({ allowPositionals: true, options: { all: { type: "boolean" } } });
const [job, ...chosen] = positionals;
const jobs = readdirSync(new URL(".", import.meta.url)).filter((name) =>
  existsSync(new URL(`${name}/index.ts`, import.meta.url)),
);
if (!jobs.includes(job)) refuse(`Usage: npm run bench -- <${jobs.join("|")}> [case…] [--all]`);

const benchmark: Benchmark = (await import(`./${job}/index.ts`)).default;
const names = Object.keys(benchmark);
if (chosen.some((name) => !names.includes(name))) refuse(`The cases of ${job} are ${names.join(", ")}.`);

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const [name, { description, long, run }] of Object.entries(benchmark)) {
  const isWanted = chosen.length > 0 ? chosen.includes(name) : values.all || !long;
  console.log(`\n${name}: ${description}${isWanted ? "" : " (not run: name it, or add --all)"}`);
  if (isWanted) await run();
}

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}
