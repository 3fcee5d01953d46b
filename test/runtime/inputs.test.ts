import { expect, test } from "vitest";
import { findInputs } from "../../functions/runtime/inputs.ts";
import { openStore } from "../../lib/store/open.ts";
import { temporaryFolder } from "../support/files.ts";

const folder = temporaryFolder({
  "data/b.shp": "",
  "data/b.shx": "",
  "data/a.shp": "",
  "data/deep/c.shp": "",
  "data/._a.shp": "",
  "data/readme.md": "",
  "odd [1] (copy)/d.shp": "",
  "other/notes.md": "",
});
const rules = {
  description: "shapefiles",
  accepts: (path) => path.endsWith(".shp"),
  companions: (name) => [name.replace(/shp$/, "shx")].filter((other) => other !== name),
  isOutput: () => false,
};
const find = (...paths) =>
  findInputs(
    paths.map((path) => `${folder}/${path}`),
    rules,
    openStore,
  ).then(({ files }) => files);
const names = (files) => files.map((file) => file.name.slice(folder.length + 1));

test.each([
  [["data"], ["data/a.shp", "data/b.shp", "data/deep/c.shp"]],
  [["data/"], ["data/a.shp", "data/b.shp", "data/deep/c.shp"]],
  [["data/*.shp"], ["data/a.shp", "data/b.shp"]],
  [["data/*"], ["data/a.shp", "data/b.shp", "data/readme.md"]],
  [["**/c.*"], ["data/deep/c.shp"]],
  [
    ["data/b.shp", "data/readme.md", "data"],
    ["data/b.shp", "data/readme.md", "data/a.shp", "data/deep/c.shp"],
  ],
  [["odd [1] (copy)"], ["odd [1] (copy)/d.shp"]],
  [["odd [1] (copy)/d.shp"], ["odd [1] (copy)/d.shp"]],
])("%j finds %j", async (paths, expected) => {
  expect(names(await find(...paths))).toEqual(expected);
});

test("companions go with their file", async () => {
  const [a, b] = await find("data");
  expect([names(a.companions), names(b.companions)]).toEqual([[], ["data/b.shx"]]);
});

test.each([
  ["absent.shp", "there is no such file"],
  ["data/a.shp/inside", "there is no such file"],
  ["other", "holds no input. Expected: shapefiles"],
  ["data/*.tif", "no file matches"],
])("%s is refused", async (path, message) => {
  await expect(find(path)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(`${path}: ${message}`),
  });
});

test("an address of another kind is refused", async () => {
  await expect(findInputs(["gs://bucket/a.shp"], rules, openStore)).rejects.toThrow("only local paths and s3://");
});
