import { join } from "node:path";
import { expect, test } from "vitest";
import { encodeNpy } from "../../lib/formats/npy.ts";
import { Random } from "../../lib/random.ts";
import { sheaf, sheafJson } from "../support/cli.ts";
import { temporaryFolder } from "../support/files.ts";
import { tableRows } from "../support/parquet.ts";
import { expectPlanToMatch } from "../support/plan.ts";

const random = new Random(1);
const noise = (rows, columns) =>
  Buffer.concat(
    encodeNpy(
      new Float64Array(rows * columns).map(() => random.normal()),
      [rows, columns],
    ),
  );
const cwd = temporaryFolder({
  "towns.csv": "id,x,y,row,coast\nA,0,0,1,yes\nB,,1,2,no\nC,3,4,,no\nD,0,0,4,\n",
  "new.csv": "y;x\nNA;1\n4,5;3\n",
  "few.npy": noise(3000, 3),
  "many.npy": noise(600, 40),
});

test("queries list rows of the input, and both tables keep their ids and labels", async () => {
  const options = ["--query", "new.csv", "--neighbors", 3, "--missing", "drop", "--label", "row"];
  const { summary } = await sheafJson(["knn", "towns.csv", "--out", "towns", ...options, "--workers", 1], { cwd });
  const columns = { columns: ["x", "y"], id: "id", labels: ["row", "coast"] };
  expect(summary).toEqual({ points: 4, dropped: 1, dimensions: 2, ...columns, queries: 2, droppedQueries: 1 });
  const rows = async (table) => (await tableRows(join(cwd, "towns"), table)).map(Object.values);
  const far = Math.sqrt(29.25);
  expect(await rows("neighbors")).toEqual([
    [1, 2, 1, 0.5, "C"],
    [1, 0, 2, far, "A"],
    [1, 3, 3, far, "D"],
  ]);
  expect(await rows("points")).toEqual([
    [0, "A", 1, "yes"],
    [1, "B", 2, "no"],
    [2, "C", null, "no"],
    [3, "D", 4, null],
  ]);
  expect(await rows("queries")).toEqual([[0], [1]]);
});

test("too many neighbours are refused with both numbers", async () => {
  const args = ["knn", "towns.csv", "--out", "refused", "--neighbors", 3, "--missing", "drop", "--columns", "x,y"];
  const { code, stderr } = await sheaf([...args, "--workers", 1], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining("3 is too many for 3 usable points. Give at most 2.")]);
});

test.each([
  ["few.npy", ["--partition-size", 700]],
  ["many.npy", ["--partition-size", 200, "--scale", "standard"]],
])("the plan for %s is near the run", async (input, options) => {
  const plan = await sheafJson(["plan", "knn", input, ...options], { cwd });
  const result = await sheafJson(["knn", input, "--out", `${input}.out`, ...options, "--workers", 1], { cwd });
  expectPlanToMatch(plan, result);
  const tasksOf = ({ stages }) => stages.map(({ name, tasks }) => [name, tasks]);
  expect(tasksOf(plan)).toEqual(tasksOf(result));
});
