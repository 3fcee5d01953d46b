import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { sheaf, sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { canvasPixels, launchBrowser, visit } from "../support/browser.ts";
import { dataFile, judge, judgesPython, needing, SHARED } from "../support/peers.ts";

const test = needing("shared", "chromium");
const folder = temporaryFolder();
let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function judged(name, inputs, options = [], own = []) {
  const out = join(folder, name);
  const result = await sheafJson(["polygonize", ...inputs, "--out", out, ...options, ...own]);
  expect(await judge("polygonize", "check", ...inputs, "--out", out, ...options)).toContain("PASS");
  return { out, ...result };
}

test.each([
  ["helsinki.osm.pbf", 103, []],
  ["auckland-roads.parquet", 3699, []],
  ["manhattan-roads.geojson", 3586, ["--noding", "check"]],
  ["countries.fgb", 364, ["--tables", "faces,edges,labels"]],
  ["streets.shp", 74, []],
  ["us-atlas.gpkg", 3499, ["--layer", "counties", "--tables", "faces,edges"]],
])("%s has GEOS's %i faces", async (name, faces, options) => {
  expect((await judged(name, [dataFile("polygonize", name)], options)).summary.faces).toBe(faces);
});

test("a GeoPackage with two layers needs --layer", async () => {
  const { code, stderr } = await sheaf([
    "polygonize",
    dataFile("polygonize", "us-atlas.gpkg"),
    "--out",
    join(folder, "none"),
  ]);
  expect([code, stderr]).toEqual([
    2,
    expect.stringContaining("has the layers counties, states. Choose one with --layer."),
  ]);
});

test("files of every format that GDAL and Arrow write are read together", async () => {
  const endings = ["csv", "fgb", "geojson", "geojsonl", "gpkg", "parquet", "shp"];
  const inputs = endings.map((ending) => join(folder, `<img src=x onerror=alert(1)>.${ending}`));
  await judgesPython([
    "-c",
    `import sys; sys.dont_write_bytecode = True; sys.path.insert(0, sys.argv[1]); import polygonize as judge
lines = judge.crossing(judge.np.random.default_rng(1), 7000)
for i, name in enumerate(sys.argv[2:]): judge.write_lines(judge.Path(name), lines[i::7])`,
    join(SHARED, "checks"),
    ...inputs,
  ]);
  const { out } = await judged("mixed", inputs, ["--partition-size", "500", "--drop", "<b>"]);

  const { page, problems } = await visit(browser, `file://${out}/report.html`);
  const colours = async () => new Set((await canvasPixels(page, ".plane canvas", 200))[0]).size;
  expect(await colours()).toBeGreaterThan(50);
  await page.locator(".plane canvas").hover();
  expect(await page.textContent(".plane .tip")).toMatch(/^(Face \d+.*Area.*m²|Dangle|Cut edge)/);
  const before = await canvasPixels(page, ".plane canvas", 50);
  await page.mouse.wheel(0, -500);
  await expect.poll(() => canvasPixels(page, ".plane canvas", 50)).not.toEqual(before);
  expect(await page.textContent("body")).toContain("No input has the attribute <b>");
  expect(problems).toEqual([]);
});
