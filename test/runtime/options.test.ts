import { Command } from "commander";
import { expect, test } from "vitest";
import { addFlags, pick } from "../../cli/flags.ts";
import { commands } from "../../functions/commands.ts";
import {
  choice,
  integer,
  list,
  number,
  orWord,
  path,
  resolveOptions,
  text,
  toggle,
} from "../../functions/runtime/options.ts";
import { resolveRequest } from "../../functions/runtime/request.ts";
import { openStore } from "../../lib/store/open.ts";
import { temporaryFolder } from "../support/files.ts";

const description = "";
const table = {
  maxZoom: integer({ description, min: 0, max: 24 }),
  fill: number({ description, default: 0 }),
  gridSize: choice([64, 128], { description, default: 128 }),
  normals: toggle({ description, default: true }),
  gzip: toggle({ description }),
  geoid: path({ description, keywords: ["none"], default: "none" }),
  quantiles: list(number({ description, above: 0, below: 1 }), { description, default: [0.5] }),
  keep: list(text({ description }), { description, repeats: true }),
  batch: orWord(integer({ description, min: 1 }), "auto"),
};
const parse = (...words) =>
  resolveOptions(table, pick(addFlags(new Command(), table, "").parse(words, { from: "user" }).opts(), table));

test("defaults fill in what is left out", () => {
  expect(parse()).toEqual({
    fill: 0,
    gridSize: 128,
    normals: true,
    gzip: false,
    geoid: "none",
    quantiles: [0.5],
    batch: "auto",
  });
});

test("flags become typed values", () => {
  const words =
    "--max-zoom 3 --fill -1.5e2 --grid-size 64 --no-normals --gzip --quantiles=.1,0.9 --keep a=1,2 --keep b --batch 7";
  expect(parse(...words.split(" "))).toEqual({
    maxZoom: 3,
    fill: -150,
    gridSize: 64,
    normals: false,
    gzip: true,
    geoid: "none",
    quantiles: [0.1, 0.9],
    keep: ["a=1,2", "b"],
    batch: 7,
  });
});

test.each([
  ["--max-zoom", "25", "must be a whole number from 0 to 24, not 25."],
  ["--max-zoom", "1.5", "must be a whole number from 0 to 24, not 1.5."],
  ["--fill", "", 'must be a number, not "".'],
  ["--fill", "1,5", 'must be a number, not "1,5".'],
  ["--fill", "1e999", "must be a number, not Infinity."],
  ["--grid-size", "100", 'must be one of 64, 128, not "100".'],
  ["--quantiles", "0.5,1", "must be a list in which each is a number above 0 and below 1, not [0.5,1]."],
  ["--batch", "all", 'must be a whole number at least 1, or auto, not "all".'],
])("%s %j is refused", (flag, value, message) => {
  expect(() => parse(flag, value)).toThrow(`${flag}: ${message}`);
});

test("a program's options are checked as flags are", () => {
  expect(() => resolveOptions(table, { maxzoom: 3 })).toThrow("maxzoom: there is no such option");
  expect(() => resolveOptions(table, { gzip: "yes" })).toThrow("--gzip: must be true or false");
});

test("a keyword names no file", () => {
  expect([table.geoid.paths("none"), table.geoid.paths("geoid.tif")]).toEqual([[], ["geoid.tif"]]);
});

const resolveLine = (line) => {
  const [job, ...words] = line.split(" ");
  const { options } = commands[job];
  return resolveOptions(
    options,
    pick(addFlags(new Command(), options, "").parse(words, { from: "user" }).opts(), options),
  );
};

test.each([
  ["fit --group-by moments", { method: "grouping" }],
  ["fit --group-by moments --method reuse+ml", { method: "reuse+ml" }],
  ["fit --tree-depth auto --dtype float32 --train-points 50", { method: "baseline" }],
  ["mesh --min-persistence 1", { compute: ["distortion", "critical", "gradient", "persistence"] }],
  ["mesh --min-persistence 1 --compute all", { compute: ["all"] }],
  ["isomap --landmarks 50", { method: "landmark" }],
  ["isomap --landmarks 1000", { method: "exact" }],
  ["isomap --stable 0.1", { method: "streaming" }],
  ["isomap --trajectory run --method pca", { method: "pca" }],
  ["isomap --method mds --precomputed --eigensolver power", { method: "mds" }],
  ["apsp --partitioner hash", { solver: "blocked-cb" }],
])("%s resolves to %j, and stays so", (line, expected) => {
  const options = resolveLine(line);
  expect(options).toMatchObject(expected);
  expect(resolveOptions(commands[line.split(" ")[0]].options, options)).toEqual(options);
});

test.each([
  ["fit --tree-depth 3", "--tree-depth: has an effect only with --method ml, grouping+ml or reuse+ml."],
  ["survey --model m.json --train-from out", "--train-from: has an effect only without --model."],
  ["fit --byte-order big", "only with --shape."],
  ["mesh --field-scale 2 --compute VT", "only with --compute distortion or all."],
  ["isomap --landmarks 50 --method exact", "--landmarks: has an effect only with --method landmark."],
  ["isomap --landmarks 50 --batch 90", "--batch: has an effect only with --method streaming."],
  ["isomap --method pca --precision float32", "streaming or entropy, or with --precomputed."],
  ["apsp --sources a --solver squaring", "--sources: has an effect only with --solver auto or dijkstra."],
])("%s is refused", (line, message) => {
  expect(() => resolveLine(line)).toThrow(message);
});

test("every tie names an option of its command, and values that it takes", () => {
  for (const { options } of Object.values(commands)) {
    const conditions = Object.values(options).flatMap(({ selects = {}, needs = {} }) => [selects, needs].flat());
    for (const [name, values] of conditions.flatMap(Object.entries)) {
      const takes = (value) =>
        typeof value === "boolean" || options[name].isValid(value) || options[name].isValid([value]);
      expect(name in options && values.every(takes), `${name} ${values}`).toBe(true);
    }
  }
});

test("a flag for text is refused if no input is text", async () => {
  const folder = temporaryFolder({ "a.npy": "", "b.csv": "1\n" });
  const request = (...names) => {
    const inputs = names.map((name) => `${folder}/${name}`);
    return resolveRequest("knn", commands.knn, { inputs, options: { header: "no" }, memoryBytes: 2 ** 30 }, openStore);
  };
  await expect(request("a.npy")).rejects.toThrow(/^--header: has no effect on .*npy/);
  expect((await request("a.npy", "b.csv")).options.header).toBe("no");
});
