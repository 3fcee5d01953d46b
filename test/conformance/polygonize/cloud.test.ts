/** The loops and branches of the workflow on the emulated cloud, against the embedded run. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { temporaryFolder } from "../../support/files.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { needing } from "../support/peers.ts";

const test = needing(...CLOUD);
const cloud = useCloud();
const stagesOf = ({ stages }) => stages.map((stage) => stage.name);

function saved(name, text) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, text);
  return path;
}

test("snapping, noding, the Rem phase, slivers and every table", async () => {
  const shapes = [
    "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))",
    "POLYGON ((5 5, 12 6, 6 12, 5 5))",
    "POLYGON ((1 1, 2 1, 2 2, 1 1))",
    "LINESTRING (2 2, 3 7, 1 8)",
  ];
  const input = saved("shapes.csv", `wkt,kind\n${shapes.map((shape, i) => `"${shape}",${i % 2}\n`).join("")}`);
  const points = saved("points.csv", "x,y,name\n1,5,a\n");
  const tables = ["--tables", "faces,edges,vertices,half_edges,labels,near_misses"];
  const options = ["--partition-size", 6, "--min-area", 1, "--points", points, "--carry", "name", "--dissolve", "kind"];
  const { result } = await cloud.runAndCompare(["polygonize", input, ...options, ...tables]);
  // The large triangle touches the square's corner, so two of its three faces lie outside. The small one is merged.
  expect(result.summary).toMatchObject({ faces: 4, mergedFaces: 1, facesWithoutPoint: 3 });
  expect(stagesOf(result)).toEqual(expect.arrayContaining(["snap", "rem", "slivers.merge", "place", "dissolve"]));
});

test("OpenStreetMap's relations, and another system", async () => {
  const input = fileURLToPath(new URL("../../fixtures/lines/a.osm.pbf", import.meta.url));
  const options = ["--keep", "highway", "--to-crs", "EPSG:3857", "--noding", "none", "--tables", "edges"];
  const { result } = await cloud.runAndCompare(["polygonize", input, ...options]);
  expect(stagesOf(result)).toEqual(expect.arrayContaining(["read.relate", "read.areas", "read.transform"]));
});

test("no noding, and a crowd that is sampled again", async () => {
  const input = saved("crowd.csv", `x1,y1,x2,y2\n${"0,0,1,0\n".repeat(8000)}1,0,1,1\n1,1,0,0\n`);
  const options = ["--noding", "none", "--rem", "rh", "--repartition", "root", "--partition-size", 2000];
  const { result } = await cloud.runAndCompare(["polygonize", input, ...options]);
  expect(result.summary).toMatchObject({ edges: 3, faces: 1 });
  expect(stagesOf(result)).toContain("refine");
});
