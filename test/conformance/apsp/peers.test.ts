/** Every result of `apsp` beside SciPy's and igraph's, and the same in the emulated cloud and in a browser. */
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { describe, expect } from "vitest";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { launchBrowser, visit } from "../support/browser.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { needing, python } from "../support/peers.ts";

const MODULES = ["scipy", "igraph", "xarray", "zarr", "pyarrow"];
const oracle = (...args) => python([fileURLToPath(new URL("oracle.py", import.meta.url)), ...args], MODULES);
const ENDS = "--sources-from sources.txt --targets-from targets.parquet";
const TABLES = "--compute distances,pairs,routes,nearest";

/** igraph refuses weights of 0, so those graphs have no centralities here. */
describe.each([
  ["directed", "ties", `${TABLES},centrality`],
  ["undirected", "ties", `${TABLES},centrality`],
  ["directed", "zeros", TABLES],
  ["undirected", "zeros", TABLES],
])("%s, with %s", (direction, kind, all) => {
  const cwd = temporaryFolder();
  let made: Promise<string>;

  needing(MODULES).each([
    `graph.csv ${all} ${ENDS} --partition-size 2`,
    `graph.npz ${all} --sources-from sources.txt --max-distance 1.5 --partition-size 50`,
    "square.csv --compute distances,pairs --solver blocked-cb --partition-size 60",
    kind === "ties" ? "graph.graphml --compute distances,centrality" : "dense.mtx --solver dijkstra",
  ])("%s", async (line) => {
    made ??= oracle("make", cwd, direction, kind);
    await made;
    const out = join(temporaryFolder(), "out");
    const flags = line.startsWith("graph.npz") ? [`--${direction}`] : [];
    const { options } = await sheafJson(["apsp", ...line.split(" "), ...flags, "--out", out, "--workers", 1], { cwd });
    expect(await oracle("check", cwd, out, String(options.maxDistance ?? "inf"))).toContain("agrees");
  });
});

const MARKUP = "<img src=x onerror=alert(1)>";
const files = temporaryFolder({
  "towns.csv": `,${MARKUP},b,c,d\n${MARKUP},0,2,0,0\nb,2,0,3,0\nc,0,3,0,0\nd,0,0,0,0\n`,
  "clinics.txt": `${MARKUP}\nc\n`,
});
const TOWNS = [
  "apsp",
  join(files, "towns.csv"),
  "--sources-from",
  join(files, "clinics.txt"),
  "--compute",
  "pairs,routes,nearest,centrality",
];

describe("in the cloud", () => {
  const cloud = useCloud();

  needing(...CLOUD)("a square table gives every table", async () => {
    await cloud.runAndCompare([...TOWNS, "--partition-size", 2]);
  });
});

needing("chromium")("the report shows each table, and ids stay text", async () => {
  const out = join(temporaryFolder(), "out");
  await sheafJson([...TOWNS, "--out", out, "--workers", 1]);
  const browser = await launchBrowser();
  try {
    const { page, problems } = await visit(browser, pathToFileURL(join(out, "report.html")).href);
    const part = (title) => page.locator("#picture section", { has: page.getByRole("heading", { name: title }) });
    await page.getByRole("combobox", { name: "Route" }).selectOption({ index: 1 });
    expect(await part("Routes").textContent()).toContain(`${MARKUP} → b → c`);
    expect(await part("Pairs").textContent()).toContain(`${MARKUP}dno path`);
    expect(await part("Nearest source").textContent()).toContain("No source reaches 1 of them");
    expect(await part("Centrality").locator("td").first().textContent()).toBe("b");
    await page.getByRole("combobox", { name: "Measure" }).selectOption("eccentricity");
    expect(await part("Centrality").locator("td").first().textContent()).toBe(MARKUP);
    expect([await page.locator("img").count(), problems]).toEqual([0, []]);
  } finally {
    await browser.close();
  }
});
