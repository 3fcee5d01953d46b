/** What all jobs share: start-up, and the forecasts of the papers' largest runs. */
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { plan } from "../../api/plan.ts";
import { formatBytes, formatCount, formatSeconds } from "../../lib/units.ts";
import { type Benchmark, CLI, printTable, target } from "../harness.ts";

const PAPERS = new URL("../papers/", import.meta.url);
const STARTS = 21;

function medianSeconds(args: readonly string[]): number {
  const times = Float64Array.from({ length: STARTS }, () => {
    const started = performance.now();
    if (spawnSync(process.execPath, args).status !== 0) throw new Error(`node ${args.join(" ")} failed`);
    return (performance.now() - started) / 1000;
  });
  return times.sort()[STARTS >> 1];
}

const benchmark: Benchmark = {
  start: {
    description: "sheaf --help beside a bare node",
    async run() {
      const [bare, help] = [medianSeconds(["-e", "0"]), medianSeconds([CLI, "--help"])];
      console.log(
        `node -e 0: ${formatSeconds(bare)}. sheaf --help: ${formatSeconds(help)}, ${(help / bare).toFixed(1)} times that.`,
      );
      target("within three times a bare node", help <= 3 * bare);
    },
  },
  papers: {
    description: "forecasts, not measurements, of each paper's largest run on AWS",
    async run() {
      const rows = [
        [
          "Run",
          "Tasks",
          "Largest task",
          "Longest task",
          "Payload",
          "Items",
          "Events",
          "Writes/s",
          "Reads/s",
          "Time",
          "Cost",
        ],
      ];
      const warnings: string[] = [];
      for (const name of readdirSync(PAPERS).sort()) {
        const { command, options, description } = JSON.parse(readFileSync(new URL(name, PAPERS), "utf8"));
        const { tasks, limits, cloud, ...forecast } = await plan(command, { options, description });
        const highest = Object.fromEntries(limits.map((limit) => [limit.name, limit.highest]));
        rows.push([
          name,
          formatCount(tasks),
          formatBytes(highest.taskMemoryBytes),
          formatSeconds(highest.taskSeconds),
          formatBytes(highest.payloadBytes),
          ...[highest.mapItems, highest.historyEvents, highest.writesPerSecond, highest.readsPerSecond].map(
            formatCount,
          ),
          formatSeconds(cloud.seconds),
          `$${cloud.dollars.toFixed(2)}`,
        ]);
        warnings.push(...forecast.warnings.map((warning) => `${name}: ${warning}`));
      }
      printTable(rows);
      for (const warning of warnings) console.log(warning);
      target("no run passes a limit of Lambda, Step Functions or S3", warnings.length === 0);
    },
  },
};
export default benchmark;
