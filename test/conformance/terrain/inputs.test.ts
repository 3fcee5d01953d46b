/** Files that GDAL wrote and real ones: the reader against GDAL, and the whole command against the judge. */

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect } from "vitest";
import { openGeoTiff } from "../../../lib/formats/tiff/geotiff.ts";
import { memorySource } from "../../../lib/source.ts";
import { describeRaster } from "../../../lib/terrain/surface/describe.ts";
import { seeded } from "../../formats/tiff-files.ts";
import { mutated, outcomeOf } from "../../formats/tiff-fuzz.ts";
import { sheaf, sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { expectPlanToMatch } from "../../support/plan.ts";
import { dataFile, judge, judgesPython, needing } from "../support/peers.ts";

const test = needing("shared");
const made = temporaryFolder();
const real = (name) => dataFile("terrain", name);
const sourceOf = (path) => memorySource(basename(path), readFileSync(path));

beforeAll(() => judgesPython([fileURLToPath(new URL("terrain-rasters.py", import.meta.url)), made]));

test("every encoding gives GDAL's pixels and mask", async () => {
  const names = readdirSync(join(made, "encodings")).filter((name) => name.endsWith(".tif"));
  expect(names.length).toBeGreaterThan(200);
  for (const name of names) {
    const path = join(made, "encodings", name);
    const tiff = await openGeoTiff(sourceOf(path));
    const window = { left: 0, top: 0, width: tiff.width, height: tiff.height };
    const planes = await tiff.read(window, [...tiff.bands.keys()]);
    if (tiff.readMask) planes.push((await tiff.readMask(window)).map(Math.sign));
    const expected = new Float64Array(new Uint8Array(readFileSync(`${path}.f64`)).buffer);
    expect(planes.length * planes[0].length, name).toBe(expected.length);
    const same = planes.every((plane, p) =>
      plane.every((value, i) => Object.is(value, expected[p * plane.length + i])),
    );
    expect(same, name).toBe(true);
  }
});

test("whatever bytes change in any encoding, the outcome is a result or an InputError", async () => {
  const random = seeded(Number(process.env.SHEAF_SEED ?? 1));
  const outcomes = { read: 0, refused: 0 };
  for (const name of readdirSync(join(made, "encodings")).filter((name) => name.endsWith(".tif"))) {
    const original = readFileSync(join(made, "encodings", name));
    for (let mutant = 0; mutant < (/ZSTD|LZMA|LERC/.test(name) ? 20 : 4); mutant++) {
      outcomes[await outcomeOf(mutated(original, random, mutant % 2 ? 700 : original.length))]++;
    }
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(200);
});

test("systems, named or spelled out, land where PROJ puts them", async () => {
  const places = JSON.parse(readFileSync(join(made, "systems.json"), "utf8"));
  expect(places.length).toBeGreaterThan(40);
  for (const [path, lon, lat] of places) {
    const [[west, south, east, north]] = (await describeRaster(sourceOf(path), { zUnit: "m" })).boxes;
    const degrees = Math.hypot(((west + east) / 2 - lon) * Math.cos((lat * Math.PI) / 180), (south + north) / 2 - lat);
    expect.soft(degrees * 111_320, basename(path)).toBeLessThan(3);
  }
});

const SMALL = ["--grid-size", 64];

describe.concurrent("the whole command passes the judge", () => {
  test.for(
    [
      { input: real("st_helens.tif") },
      { input: real("luxembourg.tif"), options: [...SMALL, "--geoid", "egm96"] },
      { input: real("olinda_dem_utm25s.tif"), options: [...SMALL, "--geoid", real("egm96_15.tif"), "--fill", -5] },
      { input: real("whitebox_dem.tif"), options: [...SMALL, "--crs", "EPSG:26918", "--resampling", "nearest"] },
      { input: real("egm96_15.tif"), options: [...SMALL, "--max-zoom", 2, "--max-error", 5] },
      {
        input: "gaps",
        warnings: [/0\.tif lies .* above .*coarse/, /empty\.tif.*no valid/, /undeclared\.tif.*12,000 m/],
      },
      { input: "dateline" },
      { input: "globe", warnings: [/mercator\.tif lies .* above/] },
      { input: "poles" },
      { input: "placed" },
      { input: "units" },
      { input: "srtm", options: [...SMALL, "--max-zoom", 9] },
      { input: "bands", options: [...SMALL, "--band", 2, "--nodata", 7, "--z-unit", "us-ft"] },
    ].map((run) => [basename(run.input), run]),
  )("%s", async ([, run], { expect }) => {
    const { input, options = SMALL, warnings = [] } = run;
    const args = [resolve(made, input), "--out", join(temporaryFolder(), "out"), ...options];
    const result = await sheafJson(["terrain", ...args, "--workers", 1]);
    expect(await judge("terrain", "check", ...args)).toMatch(/^PASS/);
    if (input.startsWith(real(""))) expectPlanToMatch(await sheafJson(["plan", "terrain", input, ...options]), result);
    const aboutFiles = result.warnings.filter((warning) => /\.(tiff?|hgt)\b/i.test(warning));
    expect(aboutFiles.sort()).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
  });
});

describe.concurrent("a bad file exits with 2, is named with the way out, and leaves no result", () => {
  test.for([
    ["bad/short.tif", /cut short.*again/],
    ["bad/plain.tif", /not georeferenced.*gdal_translate/],
    ["bad/no-crs.tif", /no coordinate system.*--crs/],
    ["bad/metres-as-degrees.tif", /off the Earth.*--crs/],
    ["bad/text.tif", /not a TIFF.*gdal_translate/],
    ["bad/rgb.tif", /colour picture.*gdal_translate/],
    ["bad/jpeg.tif", /JPEG.*gdal_translate/],
    ["bad/unstated.tif", /feet.*--z-unit/],
    ["gaps/empty.tif", /valid/],
    [real("whitebox_dem.tif"), /no coordinate system.*--crs/],
  ])("%s", async ([input, message], { expect }) => {
    const out = join(temporaryFolder(), "out");
    const { code, stderr } = await sheaf(["terrain", resolve(made, input), "--out", out, "--workers", 1]);
    expect(code).toBe(2);
    expect(stderr).toContain(basename(input));
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(existsSync(join(out, "result.json"))).toBe(false);
  });
});
