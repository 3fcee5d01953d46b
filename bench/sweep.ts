/** `--sweep`: wall time against partition size, a line for each number of workers, as the papers plot it. */
import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { formatCount } from "../lib/units.ts";
import { FOLDER, printTable, type Sweep, timeSheaf } from "./harness.ts";

const COLOURS = ["#1c6e78", "#e8912d", "#9a6fd0", "#de5260", "#3f7fd1", "#7fbf45"];
const [WIDTH, HEIGHT] = [420, 260];
const PLOT = { left: 44, right: 340, top: 44, bottom: 214 };

export async function runSweep(job: string, sweep: Sweep): Promise<void> {
  const args = await sweep.args();
  const workers = COLOURS.map((_, i) => 2 ** i).filter((count) => count <= availableParallelism());
  const seconds = workers.map((count) =>
    sweep.sizes.map((size) => timeSheaf([...args, "--partition-size", size], count).wallSeconds),
  );
  printTable([
    ["Workers", ...sweep.sizes.map(formatCount)],
    ...seconds.map((row, i) => [String(workers[i]), ...row.map((time) => `${time.toFixed(1)} s`)]),
  ]);
  const file = join(FOLDER, `sweep-${job}.svg`);
  writeFileSync(file, draw(`${job}: ${sweep.description}`, sweep.sizes, workers, seconds));
  console.log(`The plot is ${file}`);
}

/** The sizes grow by a constant factor, so they are evenly spaced. */
function draw(
  title: string,
  sizes: readonly number[],
  workers: readonly number[],
  seconds: readonly (readonly number[])[],
): string {
  const longest = Math.max(...seconds.flat());
  const decade = 10 ** Math.floor(Math.log10(longest / 5));
  const step = decade * ([1, 2, 5].find((factor) => 5 * factor * decade >= longest) ?? 10);
  const ticks = Array.from({ length: Math.ceil(longest / step) + 1 }, (_, i) => Number((i * step).toPrecision(3)));
  const x = (i: number): number =>
    Math.round(PLOT.left + ((i + 0.3) / (sizes.length - 0.6)) * (PLOT.right - PLOT.left));
  const y = (time: number): number =>
    Math.round(PLOT.bottom - (time / ticks[ticks.length - 1]) * (PLOT.bottom - PLOT.top));
  const text = (left: number, top: number, anchor: string, words: string, fill = "#444"): string =>
    `<text x="${left}" y="${top}" text-anchor="${anchor}" fill="${fill}">${words}</text>`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="12">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/>`,
    text(10, 22, "start", title, "#111"),
    ...ticks.map(
      (time) =>
        `<path d="M${PLOT.left} ${y(time)}H${PLOT.right}" stroke="#ddd"/>${text(PLOT.left - 6, y(time) + 4, "end", `${time} s`)}`,
    ),
    ...sizes.map((size, i) => text(x(i), PLOT.bottom + 18, "middle", formatCount(size))),
    text((PLOT.left + PLOT.right) / 2, HEIGHT - 8, "middle", "--partition-size"),
    ...seconds.flatMap((row, line) => [
      `<polyline points="${row.map((time, i) => `${x(i)},${y(time)}`).join(" ")}" fill="none" stroke="${COLOURS[line]}" stroke-width="2"/>`,
      ...row.map((time, i) => `<circle cx="${x(i)}" cy="${y(time)}" r="3" fill="${COLOURS[line]}"/>`),
      text(
        PLOT.right + 8,
        PLOT.top + 4 + 16 * line,
        "start",
        `${workers[line]} worker${line > 0 ? "s" : ""}`,
        COLOURS[line],
      ),
    ]),
    "</svg>\n",
  ].join("\n");
}
