import { linkSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { openInput } from "../../functions/runtime/input-access.ts";
import { findInputs } from "../../functions/runtime/inputs.ts";
import { openStore } from "../../lib/store/open.ts";
import { temporaryFolder } from "../support/files.ts";
import { zipOf } from "../support/sources.ts";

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
  [["data/*"], ["data/a.shp", "data/b.shp"]],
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
  await expect(findInputs(["gs://bucket/a.shp"], rules, openStore)).rejects.toThrow("only local paths, s3://");
});

const anyTable = {
  description: "tables",
  accepts: (path) => /\.(csv|txt)$|\.zarr\//.test(path),
  isOutput: () => false,
};

/** What is taken and what is skipped, by name below `root`. */
async function look(root, paths, more = {}) {
  const short = ({ name }) => name.slice(root.length + 1);
  const inputs = [paths].flat().map((path) => `${root}/${path}`);
  const { files, skipped } = await findInputs(inputs, { ...anyTable, ...more }, openStore);
  return {
    files,
    taken: files.map(short),
    skipped: Object.fromEntries(skipped.map((file) => [short(file), file.reason])),
  };
}
const filesNamed = (...paths) => temporaryFolder(Object.fromEntries(paths.map((path) => [path, path])));

test("hidden files and notes are no input unless named, and each is accounted for", async () => {
  const root = filesNamed(
    ...[
      "d/a.csv",
      "d/citation.txt",
      "d/licenses.csv",
      "d/.b.csv",
      "d/.ipynb_checkpoints/a.csv",
      "d/.ipynb_checkpoints/b.csv",
    ],
    ...["d/README.txt", "d/data_readme.txt", "d/LICENSE.txt", "d/_temporary/0/a.csv", "d/map.png", "d/x.zarr/.zarray"],
  );
  expect(await look(root, "d")).toMatchObject({
    taken: ["d/a.csv", "d/citation.txt", "d/licenses.csv", "d/x.zarr/.zarray"],
  });
  expect((await look(root, "d")).skipped).toEqual({
    "d/.b.csv": "hidden",
    "d/.ipynb_checkpoints/": "hidden",
    "d/_temporary/": "hidden",
    "d/README.txt": "notes, not data",
    "d/data_readme.txt": "notes, not data",
    "d/LICENSE.txt": "notes, not data",
    "d/map.png": "not a kind of file that this command reads",
  });
  const named = ["d/README.txt", "d/.b.csv"];
  expect((await look(root, named)).taken).toEqual(named);
  expect((await look(root, "d/.ipynb_checkpoints")).taken).toHaveLength(2);
  expect((await look(root, "d/**/*.csv")).taken).toEqual(["d/a.csv", "d/licenses.csv"]);
});

test("numbers in names sort by value", async () => {
  const order = ["d/a1/part.10.csv", "d/a2/part.02.csv", "d/a2/part.2.csv", "d/a2/part.10.csv", "d/a10/part.1.csv"];
  expect((await look(filesNamed(...order), "d")).taken).toEqual(order);
});

test.each(["Box (own)/*.csv", "Box (own)/[2020]/../*.csv", "*/a (1)*.csv", "Box (own)/a (?).{csv,tsv}"])(
  "the glob %s finds its file",
  async (glob) => {
    const { files } = await look(filesNamed("Box (own)/a (1).csv", "Box (own)/[2020]/b.csv"), glob);
    expect(files.map(({ id }) => basename(id))).toEqual(["a (1).csv"]);
  },
);

test("square brackets are a folder's name if there is one, and else a pattern", async () => {
  const root = filesNamed("[12]/a.csv", "1/b.csv");
  expect((await look(root, "[12]/*.csv")).taken).toEqual(["[12]/a.csv"]);
  expect((await look(root, "[13]/*.csv")).taken).toEqual(["1/b.csv"]);
});

test("a file counts once under every spelling and link, but a Zarr store's linked chunks all count", async () => {
  const root = filesNamed("d/run7.csv", "d/x.zarr/.zarray", "d/x.zarr/0");
  symlinkSync("run7.csv", join(root, "d/latest.csv"));
  symlinkSync(".", join(root, "d/loop"));
  symlinkSync("x.zarr", join(root, "d/same.zarr"));
  linkSync(join(root, "d/run7.csv"), join(root, "d/twin.csv"));
  linkSync(join(root, "d/x.zarr/0"), join(root, "d/x.zarr/1"));
  const { taken, skipped } = await look(root, "d");
  expect(taken).toEqual(["d/run7.csv", "d/x.zarr/.zarray", "d/x.zarr/0", "d/x.zarr/1"]);
  expect(skipped).toMatchObject({
    "d/latest.csv": "a second link to run7.csv",
    "d/twin.csv": "a second link to run7.csv",
  });
  const ids = await Promise.all(["d/run7.csv", "./d/../d/run7.csv", "d/latest.csv"].map((path) => look(root, path)));
  expect(new Set(ids.map(({ files }) => files[0].id)).size).toBe(1);
});

test.each(["b.csv", "disk"])("the broken link %s is refused", async (name) => {
  const root = filesNamed("d/a.csv");
  symlinkSync("../absent", join(root, "d/old.png"));
  expect((await look(root, "d")).taken).toEqual(["d/a.csv"]);
  symlinkSync("../absent", join(root, "d", name));
  await expect(look(root, "d")).rejects.toThrow(`d/${name}: is a link to something that is not there`);
});

test.runIf(process.platform === "linux").each(["d", "d/z\ufffdrich.csv"])(
  "a Latin-1 name is read as %s",
  async (path) => {
    const root = filesNamed("d/map.png");
    writeFileSync(Buffer.from(`${root}/d/zürich.csv`, "latin1"), "47.4");
    const [file] = JSON.parse(JSON.stringify((await look(root, path)).files));
    expect(String(Buffer.from(await openInput(file, openStore).read(0, 9)))).toBe("47.4");
  },
);

test("an earlier result is no input, unless it is all that was named", async () => {
  const claim = JSON.stringify({ names: ["result.json", "t/*.csv"] });
  const root = temporaryFolder({
    ...{ "d/a.csv": "1", "d/out/.sheaf/claim.json": claim, "d/out/.sheaf/k/x.csv": "", "d/out/t/0.csv": "" },
    ...{ "d/copy/result.json": '{"formatVersion":1}', "d/copy/report.html": "", "d/copy/t/0.csv": "" },
    "d/sheaf-scratch/k/0.csv": "",
  });
  const reason = "part of a result of Sheaf";
  expect(await look(root, "d")).toMatchObject({ taken: ["d/a.csv"], skipped: { "d/out/": reason, "d/copy/": reason } });
  expect((await look(root, "d/out")).taken).toEqual(["d/out/t/0.csv"]);
  writeFileSync(join(root, "d/out/own.csv"), "");
  expect((await look(root, "d/out")).taken).toEqual(["d/out/own.csv"]);
  expect((await look(root, "d/out", { takesResults: true })).taken).toEqual(["d/out/own.csv", "d/out/t/0.csv"]);
});

test("a command gives its own reason to skip a file that was not named", async () => {
  const root = filesNamed("d/a.csv", "d/b.csv");
  const own = { reasonToSkip: async ({ name }) => (name.endsWith("b.csv") ? "a picture" : undefined) };
  expect(await look(root, "d", own)).toMatchObject({ taken: ["d/a.csv"], skipped: { "d/b.csv": "a picture" } });
  expect((await look(root, "d/b.csv", own)).taken).toEqual(["d/b.csv"]);
  await expect(look(root, "d/b.*", own)).rejects.toThrow("b.csv (a picture)");
});

test("a packed copy of a file is skipped, and a namesake of other content is not", async () => {
  const root = temporaryFolder({
    "d/a.csv": "1,2",
    "d/a.csv.gz": gzipSync("1,2"),
    "d/copy.zip": await zipOf({ "top/a.csv": "1,2", "b.csv": "3" }),
    "d/other.zip": await zipOf({ "a.csv": "5,6" }),
  });
  expect(await look(root, "d")).toMatchObject({
    taken: ["d/a.csv", "d/copy.zip/b.csv", "d/other.zip/a.csv"],
    skipped: { "d/a.csv.gz": "a packed copy of a.csv", "d/copy.zip/top/a.csv": "a packed copy of a.csv" },
  });
});

test("a zip is a folder: to name, to look into and to match in", async () => {
  const inner = await zipOf({ "c.csv": "" });
  const root = temporaryFolder({
    "a.zip": await zipOf({ "x/a.csv": "", "b.txt": "", "README.txt": "", "in.zip": inner }),
  });
  for (const [path, taken] of [
    ["a.zip", ["a.zip/b.txt", "a.zip/in.zip/c.csv", "a.zip/x/a.csv"]],
    ["*.zip", ["a.zip/b.txt", "a.zip/in.zip/c.csv", "a.zip/x/a.csv"]],
    ["a.zip/x", ["a.zip/x/a.csv"]],
    ["a.zip/*.txt", ["a.zip/b.txt"]],
    ["*.zip/x/*.csv", ["a.zip/x/a.csv"]],
    ["a.zip/in.zip/c.csv", ["a.zip/in.zip/c.csv"]],
  ])
    expect((await look(root, path)).taken, path).toEqual(taken);
  await expect(look(root, "a.zip/absent.csv")).rejects.toThrow("there is no such file");
});
