import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { forecastRun } from "../../api/forecast.ts";
import { plan } from "../../api/plan.ts";
import { commandNames, findCommand } from "../../functions/commands.ts";
import { sheaf, sheafJson } from "../support/cli.ts";
import { temporaryFolder } from "../support/files.ts";

const saved = (content) =>
  join(
    temporaryFolder({
      "plan.json": content instanceof Object && !Buffer.isBuffer(content) ? JSON.stringify(content) : content,
    }),
    "plan.json",
  );

/** Each number of a description in turn, replaced. */
function* withEachFigure(value, replacement, path = "description") {
  if (typeof value === "number") yield [path, replacement];
  else if (value instanceof Object) {
    for (const [key, member] of Object.entries(value)) {
      for (const [where, changed] of withEachFigure(member, replacement, `${path}.${key}`))
        yield [where, Object.assign(structuredClone(value), { [key]: changed })];
    }
  }
}

describe.each(commandNames.filter((job) => findCommand(job).demo))("the description of the %s demo", async (job) => {
  const command = findCommand(job);
  const { files, inputs = Object.keys(files), options = {} } = await (await command.demo()).default();
  const folder = temporaryFolder(files);
  const placed = Object.entries(options).map(([name, value]) => [
    name,
    command.options[name].paths?.(value).length ? join(folder, value) : value,
  ]);
  const request = { options: Object.fromEntries(placed), workers: 2 };
  const measured = await plan(job, { ...request, inputs: inputs.map((name) => join(folder, name)) });

  test("gives the plan that its files give, and nothing is written", async () => {
    const cwd = temporaryFolder();
    expect(await sheafJson(["plan", job, "--describe", saved(measured), "--workers", 2], { cwd })).toEqual(measured);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test.each(["12", null, Number.NaN, [1]])(
    "is refused, by the figure's name, with %j for any number",
    async (wrong) => {
      for (const [path, description] of withEachFigure(measured.description, wrong))
        await expect(plan(job, { ...request, description })).rejects.toThrow(`${path}: must be`);
    },
  );

  test.each([0, -1, 0.5, 1e15, 1e308])("gives figures or a refusal, with %d for any number", async (odd) => {
    for (const [path, description] of withEachFigure(measured.description, odd)) {
      const outcome = await plan(job, { ...request, description }).catch((error) => error);
      if (outcome instanceof Error) expect(outcome.name, `${path}: ${outcome.stack}`).toBe("InputError");
      else expect(JSON.stringify({ ...outcome, description: 0, options: 0 }), path).not.toMatch(/null|NaN|Infinity|:-/);
    }
  });
});

describe("--describe", () => {
  const description = { files: 900, bytes: 8e9, pixels: 2e8, blockBytes: 2 ** 18, pixelMetres: 30, latitude: 50 };
  const good = { command: "terrain", options: {}, description };
  const text = JSON.stringify(good, null, 2).replaceAll("\n", "\r\n");
  const tree = { partitionSize: 4, partitions: 2, blocks: 2, blockTiles: 8, mostPixels: 1e6, parents: [2] };

  test("prints stages, limits, time and dollars, however the file was saved", async () => {
    const encodings = [text, `\ufeff${text}`, Buffer.from(`\ufeff${text}`, "utf16le")];
    const printed = encodings.map((content) =>
      sheaf(["plan", "terrain", "--describe", saved(content), "--workers", 1]),
    );
    const [first, ...rest] = await Promise.all(printed);
    expect(first.stdout).toMatch(/^bottom .*^Task time .* 15m .*^On AWS, 500 at once: about .* and \$\d/ms);
    expect(rest).toEqual([first, first]);
  });

  test.each([
    ["{", [], "plan.json: is not JSON"],
    ["[]", [], "plan.json: holds no JSON object"],
    [{ ...good, command: "other" }, [], 'plan.json: describes an input of "other"'],
    [{ ...good, options: undefined }, [], 'plan.json: has no object "options"'],
    [{ ...good, options: { maxZoom: 99 } }, [], "plan.json: --max-zoom: must be"],
    [{ ...good, description: {} }, [], "plan.json: description.files: is missing"],
    [{ ...good, description: { ...description, pixel: 1 } }, [], 'plan.json: description: has "pixel"'],
    [{ ...good, description: { ...description, tree } }, [], "description.tree: was counted for fewer pixels"],
    [good, ["--no-normals"], '--no-normals: with --describe, set "normals"'],
    [good, ["dem.tif"], "--describe: stands for the input"],
  ])("case %# is refused", async (content, args, message) => {
    const ended = await sheaf(["plan", "terrain", "--describe", saved(content), ...args]);
    expect(ended).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
  });
});

describe("AWS's limits", () => {
  const stage = {
    ...{ name: "work", kind: "fanOut", turns: 1, tasks: 100, taskSeconds: 1000, longestTaskSeconds: 10 },
    ...{ peakMemoryBytes: 2e8, reads: 100, writes: 100, bytesRead: 1e6, bytesWritten: 1e6 },
  };
  const forecast = (change, resources) =>
    forecastRun([{ ...stage, ...change }], { memoryBytes: 2 ** 30, workers: 2, concurrency: 500, ...resources });
  const passed = ({ limits }) => limits.filter(({ highest, allowed }) => highest > allowed).map(({ name }) => name);

  test("a modest run passes none", () => {
    expect(forecast()).toMatchObject({ warnings: [], notes: [], cloud: { executions: 1 } });
    expect(passed(forecast())).toEqual([]);
  });

  test.each([
    ["taskMemoryBytes", { peakMemoryBytes: 2e9 }, /needs about 2 GB a task/],
    ["taskMemoryBytes", { tasks: 1e7, longestTaskSeconds: 1e-4 }, /needs about 2.13 GB a task/],
    ["taskSeconds", { longestTaskSeconds: 500 }, /stops at 15 min/],
    ["writesPerSecond", { writes: 1e6 }, /writes a second, and S3 allows 3,500/],
    ["readsPerSecond", { reads: 1e6 }, /reads a second, and S3 allows 5,500/],
  ])("%s is warned of with %j", (name, change, warning) => {
    expect(passed(forecast(change))).toEqual([name]);
    expect(forecast(change).warnings).toEqual([expect.stringMatching(warning)]);
  });

  test.each([10, 60])("the advised concurrency stays below S3's rate, with a longest task of %i s", (seconds) => {
    const change = { writes: 3e6, longestTaskSeconds: seconds / 2 };
    const { warnings, cloud } = forecast(change);
    expect(cloud.seconds).toBeGreaterThan(3e6 / 3500);
    expect(forecast(change, { concurrency: Number(/concurrency of (\d+)/.exec(warnings)[1]) }).warnings).toEqual([]);
  });

  test("many items are packed, and a long history is chained", () => {
    const [wide, long] = [forecast({ tasks: 120_000 }), forecast({ turns: 5000, tasks: 5000 })];
    expect(wide).toMatchObject({ notes: [expect.stringContaining("each task takes 3")], warnings: [] });
    expect(wide.limits).toContainEqual({ name: "mapItems", highest: 40_000, allowed: 1e8, stage: "work" });
    expect(long).toMatchObject({ notes: [expect.stringContaining("chain of 10 executions")], warnings: [] });
    expect([...passed(wide), ...passed(long)]).toEqual([]);
  });

  test("so are those of Lambda and of an account", () => {
    expect(forecast({ tasks: 5000 }, { memoryBytes: 2 ** 34, concurrency: 2000 }).warnings).toEqual([
      expect.stringContaining("10,240 MiB"),
      expect.stringContaining("1,000 Lambdas"),
    ]);
  });
});
