/** Files that VTK, meshio and Arrow wrote, ParaView's files read by VTK, and the report in a browser. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { beforeAll, describe, expect } from "vitest";
import { randomMesh, vtu } from "../../mesh/mesh-files.ts";
import { readMesh } from "../../mesh/read-mesh.ts";
import { sheaf, sheafJson } from "../../support/cli.ts";
import { dataHashes, temporaryFolder } from "../../support/files.ts";
import { canvasPixels, launchBrowser, visit } from "../support/browser.ts";
import { useCloud } from "../support/cloud.ts";
import { judge, judgesPython, needing, python } from "../support/peers.ts";

const test = needing("shared", "vtkmodules", "chromium", "minio", "moto");
const [byVtk, byMeshio] = [temporaryFolder(), temporaryFolder()];
const script = (name) => fileURLToPath(new URL(name, import.meta.url));
const newOut = () => join(temporaryFolder(), "out");
const SMALL_PARTS = ["--compute", "critical,TV", "--partition-size", 300];
const pieces = [join(byVtk, "pieces.pvtu"), "--field", "flow", ...SMALL_PARTS];
const tables = [join(byMeshio, "tables/vertices"), join(byMeshio, "tables/tets"), ...SMALL_PARTS];

beforeAll(async () => {
  await python([script("mesh-vtk.py"), "write", byVtk], ["vtkmodules"]);
  await judgesPython([script("mesh-meshio.py"), byMeshio]);
});

/** The judge passes one file of each writer, and every other must read as that one does. */
describe.each([
  ["VTK", byVtk, "plain.vtu", ["heat map", "flow"], 56],
  ["meshio", byMeshio, "zlib.vtu", [undefined], 14],
])("what %s writes", (_, folder, reference, fields, count) => {
  test("reads the same in every encoding", async () => {
    const names = readdirSync(folder).filter((name) => /\.(vtu|vti|vtk|msh|ts|node|ele)$/.test(name));
    const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
    expect(names.length).toBeGreaterThanOrEqual(count);
    for (const field of fields) {
      const read = async (name) => {
        const { vertices, tets } = await readMesh(files, { field, partitionSize: 600 }, [name]);
        // Gmsh counts from 1.
        const [[first]] = vertices;
        return JSON.stringify([vertices.map((row) => row.slice(1)), tets.map((row) => row.map((id) => id - first))]);
      };
      const expected = await read(reference);
      for (const name of names) expect((await read(name)) === expected, name).toBe(true);
    }
  });
});

async function passes(args) {
  const out = newOut();
  const result = await sheafJson(["mesh", ...args, "--out", out, "--workers", 1]);
  // The judge does not know features.
  await judge("mesh", "check", ...args.map((word) => String(word).replace(",features", "")), "--out", out);
  return { out, ...result };
}

test.each([
  ["VTK's LZMA", [join(byVtk, "plain.vtu"), "--field", "flow:1", ...SMALL_PARTS]],
  ["meshio's .vtu", [join(byMeshio, "zlib.vtu"), ...SMALL_PARTS]],
  ["binary Gmsh with values", [join(byMeshio, "4.1-True.msh"), ...SMALL_PARTS]],
])("%s passes the judge", (_, args) => passes(args));

describe("many files", () => {
  const cloud = useCloud();

  test.each([
    ["overlapping pieces", pieces, { boundaryTriangles: 4 * (42 + 42 + 36), duplicateTets: 6 * 42 }],
    ["tables in parts, with ids past 2^52 in no order", tables, { vertices: 400 }],
  ])("%s pass the judge, and give the same bytes in the cloud", async (_, given, summary) => {
    // Few partitions, since each task of the emulated cloud is slow.
    const args = [...given.slice(0, -1), 1500];
    const embedded = await passes(args);
    expect(embedded.summary).toMatchObject(summary);
    const out = newOut();
    expect(await cloud.start(["mesh", ...args, "--out", out, "--cloud"]).done).toMatchObject({ code: 0 });
    expect(await dataHashes(out)).toEqual(await dataHashes(embedded.out));
  });

  test("a piece outside the folder is refused before anything is read", async () => {
    const index = readFileSync(pieces[0], "utf8").replace("pieces/0.vtu", "../0.vtu");
    const folder = temporaryFolder({ "inner/m.pvtu": index, "0.vtu": readFileSync(join(byVtk, "pieces/0.vtu")) });
    const { code, stderr } = await sheaf(["mesh", join(folder, "inner/m.pvtu"), "--out", newOut()]);
    expect([code, stderr]).toEqual([2, expect.stringContaining("not a file inside this file's folder")]);
  });
});

test("VTK reads the ParaView files, and finds the mesh's whole volume in positive tets", async () => {
  const options = [
    "--field",
    "heat map",
    "--compute",
    "distortion,critical,basins,features",
    "--paraview",
    "--partition-size",
    400,
  ];
  const { out, summary } = await passes([join(byVtk, "volume-binary.vti"), ...options]);
  const read = async (name) =>
    JSON.parse(
      (await python([script("mesh-vtk.py"), "read", join(out, "paraview", name)], ["vtkmodules"])).replaceAll(
        "Infinity",
        "1e999",
      ),
    );
  const mesh = await read("mesh.pvtu");
  expect(mesh).toMatchObject({ errors: "", cells: summary.tets, ranges: { vertex: [0, 391], value: [-8, 8] } });
  expect(Object.keys(mesh.ranges)).toEqual([
    "value",
    "vertex",
    "distortion",
    "minimum",
    "maximum",
    "minimum_region",
    "maximum_region",
    "heat map",
  ]);
  expect([mesh.volume, mesh.least]).toEqual([expect.closeTo(3.5 * 1.5 * 12), expect.closeTo(0.25 / 6)]);
  const cells = Object.values(summary.criticalPoints).reduce((sum, count) => sum + count);
  expect(await read("critical_points.pvtu")).toMatchObject({ errors: "", cells, ranges: { type: [0, 4] } });
  // Each feature is a vertex cell, and all but the two extremes have a line.
  const treeCells = 2 * (summary.features.minimum + summary.features.maximum) - 2;
  expect(await read("features.pvtu")).toMatchObject({ errors: "", cells: treeCells, ranges: { type: [0, 3] } });
});

describe("the report", () => {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
    return () => browser.close();
  });
  const open = (out) => visit(browser, pathToFileURL(join(out, "report.html")).href);
  const picture = async (page) => String(await canvasPixels(page, "canvas", 48));

  test("of the demo draws, turns, and follows its controls", async () => {
    const out = newOut();
    const { summary } = await sheafJson(["demo", "mesh", "--out", out], { cwd: temporaryFolder() });
    expect(summary.betti).toEqual([1, 1, 0, 0]);
    const { page, problems } = await open(out);
    const pictures = [await picture(page)];
    await page.locator("canvas").press("ArrowLeft");
    pictures.push(await picture(page));
    for (const label of ["Maxima", "See through"]) {
      await page.getByLabel(label).first().uncheck();
      pictures.push(await picture(page));
    }
    expect(new Set(pictures).size).toBe(4);
    expect(await page.locator(".chart svg[aria-label]").count()).toBe(3);
    const shown = () =>
      Promise.all(
        ['svg[aria-label="Persistence diagram"] circle[r="3.2"]', 'section:has(h2:text-is("Features")) tr'].map(
          (selector) => page.locator(selector).count(),
        ),
      );
    const before = await shown();
    await page.getByLabel("Persistence ≥").press("End");
    for (const [k, count] of (await shown()).entries()) expect(count).toBeLessThan(before[k]);
    expect(problems).toEqual([]);
  });

  test.each(["all", "VT"])("keeps a field's name as text, with --compute %s", async (compute) => {
    const name = "</script><img src=x onerror=alert(1)>";
    const mesh = { ...randomMesh(4, 1), arrays: { [name.replaceAll("<", "&lt;")]: [[2, 2, 2, 2]] } };
    const [folder, out] = [temporaryFolder({ "m.vtu": vtu(mesh) }), newOut()];
    await sheafJson(["mesh", join(folder, "m.vtu"), "--compute", compute, "--out", out]);
    const { page, problems } = await open(out);
    expect(new Set((await canvasPixels(page, "canvas", 48))[0]).size).toBeGreaterThan(3);
    expect((await page.locator("#picture").innerText()).includes(name)).toBe(compute === "all");
    expect([await page.locator("img").count(), problems]).toEqual([0, []]);
  });
});
