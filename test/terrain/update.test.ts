import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openSite } from "../../cli/view/site.ts";
import { openStore } from "../../lib/store/open.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";
import { runTerrain, squareTiff } from "./run.ts";

const MESH = { gridSize: 64, geoid: "none", partitionSize: 16 };
const hills = (lift) => (lon, lat) => lift + 300 * Math.sin(3 * lon) * Math.cos(4 * lat);
/** The file in a column of a row of them, 2° wide. */
const file = (column, lift = 500) => squareTiff(10 + 2 * column, 47, 64, 1 / 32, hills(lift));
const row = (...columns) => temporaryFolder(Object.fromEntries(columns.map((i) => [`in/${i}.tif`, file(i)])));
const tilesOf = (hashes) => Object.keys(hashes).filter((key) => /^\d/.test(key));
const notesIn = (out) => readdirSync(join(out, ".sheaf/notes"), { recursive: true }).sort();

/** Updates `out`, and holds it to a full run. */
async function update(folder, options, settings = {}) {
  const before = await dataHashes(join(folder, "out"));
  const { summary, status } = await runTerrain(folder, { ...options, update: true }, settings);
  rmSync(join(folder, "full"), { recursive: true, force: true });
  const full = await runTerrain(
    folder,
    { ...options, partitionSize: undefined },
    { inputs: settings.inputs, out: "full" },
  );
  const after = await dataHashes(join(folder, "out"));
  expect(after).toEqual(await dataHashes(join(folder, "full")));
  expect(notesIn(join(folder, "out"))).toEqual(notesIn(join(folder, "full")));
  expect({ ...summary, update: undefined }).toEqual(full.summary);
  expect(summary.update.written + summary.update.kept).toBe(summary.tiles);
  expect(summary.update.removed).toBe(tilesOf(before).filter((key) => !after[key]).length);
  return { ...summary.update, status };
}

test("files that change, come and go give a full run's bytes, from a part of its work", async () => {
  const folder = row(1, 2, 3, 4, 5, 6, 7, 8);
  const options = { ...MESH, fill: 0 };
  const { summary } = await runTerrain(folder, options);
  const version = () => JSON.parse(readFileSync(join(folder, "out/layer.json"), "utf8")).version;
  const first = version();
  expect((await runTerrain(folder, { ...options, update: true })).summary.update).toEqual({
    written: 0,
    removed: 0,
    kept: summary.tiles,
  });
  writeFileSync(join(folder, "in/8.tif"), file(8, 600));
  expect((await update(folder, options)).kept).toBeGreaterThan(summary.tiles / 2);
  expect(version()).not.toBe(first);
  // It becomes the first of its mosaic.
  writeFileSync(join(folder, "in/0.tif"), file(0));
  expect((await update(folder, options)).kept).toBeGreaterThan(summary.tiles / 2);
  expect((await update(folder, { ...options, exclude: ["*/[678].tif"] })).removed).toBeGreaterThan(10);
});

test("a file that closes a void changes the tiles in the void, far from itself", async () => {
  const strip = (west, north, lift) => squareTiff(west, north, 24, 1 / 32, hills(lift));
  const folder = temporaryFolder({
    "in/n.tif": strip(16, 52, 100),
    "in/s.tif": strip(16, 42, 200),
    "in/w.tif": strip(11, 47, 300),
  });
  await runTerrain(folder, MESH);
  const site = await openSite(await openStore(join(folder, "out")), "out");
  writeFileSync(join(folder, "in/e.tif"), strip(21, 47, 900));
  await update(folder, MESH);
  await site.followUpdate();
  expect(tilesOf(await dataHashes(join(folder, "out"))).filter((key) => !site.isOwn(key))).toEqual([]);
  writeFileSync(join(folder, "in/e.tif"), strip(21, 47, 8000));
  await update(folder, MESH);
});

test("PNG tiles follow a blended layer that is changed", async () => {
  const layers = [{ inputs: ["survey.tif"], blend: 3000 }, { inputs: ["in"] }];
  const survey = (lift) => squareTiff(10.1, 46.9, 40, 1 / 256, hills(lift));
  const folder = temporaryFolder({
    "in/0.tif": file(0),
    "survey.tif": survey(505),
    "a.layers.json": JSON.stringify({ layers }),
  });
  const settings = { inputs: ["a.layers.json"] };
  await runTerrain(folder, { format: "terrain-rgb" }, settings);
  writeFileSync(join(folder, "survey.tif"), survey(507));
  expect((await update(folder, { format: "terrain-rgb" }, settings)).written).toBeGreaterThan(0);
});

test("no listed tile is ever missing, tasks may run twice, and a killed update resumes", async () => {
  const folder = row(0, 1, 2);
  await runTerrain(folder, MESH);
  rmSync(join(folder, "in/2.tif"));
  const expectWhole = () => {
    for (const [z, ranges] of JSON.parse(readFileSync(join(folder, "out/layer.json"), "utf8")).available.entries()) {
      for (const { endX, endY } of ranges)
        expect(existsSync(join(folder, `out/${z}/${endX}/${endY}.terrain`))).toBe(true);
    }
  };
  let hasBuilt = false;
  const around = async (event, call) => {
    if (hasBuilt) throw new Error("killed");
    const isTask = event.op === "each";
    if (isTask) await call();
    const answer = await call();
    expectWhole();
    hasBuilt = event.stage === "level" && event.op === "gather";
    return answer;
  };
  await expect(runTerrain(folder, { ...MESH, update: true }, { around })).rejects.toThrow("killed");
  expect(existsSync(join(folder, "out/result.json"))).toBe(false);
  expect(await update(folder, MESH)).toMatchObject({ status: "resumed" });

  // Another update after a killed one cannot know which tiles that one changed.
  hasBuilt = false;
  writeFileSync(join(folder, "in/1.tif"), file(1, 900));
  await expect(runTerrain(folder, { ...MESH, update: true }, { around })).rejects.toThrow("killed");
  writeFileSync(join(folder, "in/1.tif"), file(1));
  expect((await update(folder, MESH)).kept).toBe(0);
});

test("an update needs the earlier options, mends a damaged result, and leaves the user's files", async () => {
  const folder = row(0);
  expect((await runTerrain(folder, { ...MESH, update: true })).summary.update).toMatchObject({ kept: 0, removed: 0 });
  await expect(runTerrain(folder, { ...MESH, update: true, fill: 3 })).rejects.toThrow(/there --fill was left out/);
  await expect(runTerrain(folder, { format: "terrarium", archive: true, update: true })).rejects.toThrow(
    /without --archive/,
  );
  rmSync(join(folder, "out/0/0/0.terrain"));
  expect((await update(folder, MESH)).kept).toBe(0);
  writeFileSync(join(folder, "out/7/0.txt"), "mine");
  await runTerrain(folder, { ...MESH, update: true, maxZoom: 2 }, { overwrite: true });
  expect(readdirSync(join(folder, "out/7"))).toEqual(["0.txt"]);
});
