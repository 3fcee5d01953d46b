/** What a user meets: errors, warnings, empty tables, and the plan. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { InputError } from "../../lib/errors.ts";
import { sheaf, sheafJson } from "../support/cli.ts";
import { temporaryFolder } from "../support/files.ts";
import { expectPlanToMatch } from "../support/plan.ts";
import { runMesh, tablesOf } from "./run-mesh.ts";
import { grid, soup } from "./shapes.ts";

const tsOf = ({ vertices, tets }) =>
  [[vertices.length, tets.length], ...vertices.map(([, ...point]) => point), ...tets]
    .map((row) => row.join(" "))
    .join("\n");
const block = grid([4, 4, 4], 1);
const withValue = (id, value) => ({
  ...block,
  vertices: block.vertices.map((row) => (row[0] === id ? row.with(4, value) : row)),
});

async function refusal(files, options, overrides) {
  const error = await runMesh(files, options, overrides).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

describe.each([{}, { partitionSize: 30 }])("with %o", (options) => {
  test("cells that count from 1 need no flag, and a wrong one gets the right one", async () => {
    const files = { "m.ts": tsOf({ ...block, tets: block.tets.map((tet) => tet.map((id) => id + 1)) }) };
    expect(await refusal(files, { ...options, indexBase: 0 })).toMatch(/^m\.ts: .*vertex 64.*--index-base 1\.$/);
    expect((await runMesh(files, options)).summary.tets).toBe(162);
    expect(await refusal({ "m.ts": tsOf(block) }, { ...options, indexBase: 1 })).toMatch(/vertex 0.*--index-base 0\.$/);
  });

  test("a vertex that is missing among others is named", async () => {
    const files = tablesOf({ ...block, vertices: block.vertices.filter(([id]) => id !== 21) });
    expect(await refusal(files, options)).toMatch(/^tets\.csv: a cell names vertex 21, which vertices\.csv does not/);
  });

  test("NaN is an error only at a vertex that is used", async () => {
    expect(await refusal(tablesOf(withValue(21, Number.NaN)), options)).toMatch(/NaN at vertex 21.*--nan drop/);
    expect(await refusal(tablesOf(withValue(5, -Infinity)), options)).toMatch(/-Infinity at vertex 5\./);
    const unused = { ...withValue(21, Number.NaN), tets: block.tets.filter((tet) => !tet.includes(21)) };
    expect((await runMesh(tablesOf(unused), options)).summary.tets).toBe(162 - 24);
  });

  test("limits that leave nothing say so", async () => {
    expect(await refusal(tablesOf(block), { ...options, minValue: 2 })).toMatch(
      /none of its 162 .* 162 have .*--min-value/,
    );
  });
});

test("each kind of flaw adds a warning, and a clean mesh none", async () => {
  const { warnings } = await runMesh(tablesOf(soup(8, 60, 1)));
  expect(warnings.join("\n")).toMatch(/repeat a vertex.*\n.*repeat another.*\n.*more than two/);
  expect((await runMesh(tablesOf(block))).warnings).toEqual([]);
});

test("flat tets, corners that coincide and huge values have a finite distortion", async () => {
  const vertices = block.vertices.map(([id, x, y, , value]) => [
    id,
    Math.floor(x),
    Math.floor(y),
    0,
    id % 3 ? 0 : 1e300 * value,
  ]);
  const rows = await (await runMesh(tablesOf({ ...block, vertices }), { weld: false })).rows("distortion");
  expect(rows.filter(([, , distortion]) => Number.isFinite(distortion))).toHaveLength(64);
});

test("a linear field does not distort the inside", async () => {
  const vertices = block.vertices.map(([id, x, y, z]) => [id, x, y, z, 3 * x - y + 2 * z]);
  const rows = await (await runMesh(tablesOf({ ...block, vertices }))).rows("distortion");
  const inner = rows.filter(([, isBoundary]) => !isBoundary);
  expect(inner.map(([, , distortion]) => Math.abs(distortion) < 1e-12)).toEqual(new Array(8).fill(true));
});

test("a table without rows has one part", async () => {
  const run = await runMesh(tablesOf({ ...soup(4, 0, 1), tets: [[0, 1, 2, 3]] }), { compute: ["morse", "TT"] });
  expect([await run.rows("morse_boundary"), await run.rows("relation_TT")]).toEqual([[], []]);
  expect(run.written.size).toBe(4);
});

test("a root that does not fit stops with its size", async () => {
  const requireMemory = (_bytes, what, advice) => {
    if (what.includes("between partitions")) throw new InputError(undefined, `${what}. ${advice}`);
  };
  const message = await refusal(tablesOf(block), { compute: ["persistence"], partitionSize: 30 }, { requireMemory });
  expect(message).toMatch(/^Reducing the [\d.]+ k?B of critical cells .* more memory/);
});

test.each([
  ["--compute", "persistance"],
  ["--min-value", "2", "--max-value", "1"],
])("%s %s is refused by name", async (...flags) => {
  const cwd = temporaryFolder({ "m.ts": tsOf(block) });
  const { code, stderr } = await sheaf(["mesh", "m.ts", "--out", "out", ...flags], { cwd });
  expect([code, stderr.includes(flags[0]), readdirSync(cwd)]).toEqual([2, true, ["m.ts"]]);
});

test.each([
  "--compute critical,gradient",
  "--compute critical,morse,persistence,basins,features,FT --paraview --partition-size 1500",
  "--compute distortion,FV,TT --strategy symmetric --partition-size 4000",
])("the plan matches the run: %s", async (flags) => {
  const cwd = temporaryFolder({
    "m.ts": tsOf(grid([15, 15, 15], 2, (_, x, y, z) => Math.sin(x / 2) + Math.cos(y / 3) * z)),
  });
  const args = ["mesh", "m.ts", ...flags.split(" ")];
  const result = await sheafJson([...args, "--out", "out", "--workers", 1], { cwd });
  expectPlanToMatch(await sheafJson(["plan", ...args], { cwd }), result);
});

test.each([
  [{}, {}],
  [{ compute: ["all"] }, {}],
  [{ compute: ["critical", "persistence"] }, { isShuffled: true }],
])("the paper's largest mesh passes no limit with %o %o", async (options, figures) => {
  const paper = JSON.parse(readFileSync(new URL("../../bench/papers/mesh.json", import.meta.url), "utf8"));
  const described = {
    ...paper,
    options: { ...paper.options, ...options },
    description: { ...paper.description, ...figures },
  };
  const file = join(temporaryFolder({ "mesh.json": JSON.stringify(described) }), "mesh.json");
  expect((await sheafJson(["plan", "mesh", "--describe", file])).warnings).toEqual([]);
});
