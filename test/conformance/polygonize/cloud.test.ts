/** The loops of the workflow on the emulated cloud, against the embedded run and the judge. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { temporaryFolder } from "../../support/files.ts";
import { CLOUD, useCloud } from "../support/cloud.ts";
import { judge, needing } from "../support/peers.ts";

const test = needing("shared", ...CLOUD);
const cloud = useCloud();
const stagesOf = ({ stages }) => stages.map((stage) => stage.name);

test("noding, the Rem phase and every table", async () => {
  const input = join(temporaryFolder(), "shapes.csv");
  const shapes = [
    "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))",
    "POLYGON ((5 5, 12 6, 6 12, 5 5))",
    "POLYGON ((1 1, 2 1, 2 2, 1 1))",
    "LINESTRING (2 2, 3 7, 1 8)",
  ];
  writeFileSync(input, `wkt\n${shapes.map((shape) => `"${shape}"\n`).join("")}`);
  const options = ["--partition-size", 6, "--tables", "faces,edges,vertices,half_edges,labels"];
  const { out, result } = await cloud.runAndCompare(["polygonize", input, ...options]);
  await judge("polygonize", "check", input, "--out", out, ...options);
  expect(stagesOf(result)).toEqual(expect.arrayContaining(["node", "rem", "stitch"]));
});

test("no noding, and a crowd that is sampled again", async () => {
  const input = join(temporaryFolder(), "crowd.csv");
  writeFileSync(input, `x1,y1,x2,y2\n${"0,0,1,0\n".repeat(8000)}1,0,1,1\n1,1,0,0\n`);
  const options = ["--noding", "none", "--rem", "rh", "--repartition", "root", "--partition-size", 2000];
  const { out, result } = await cloud.runAndCompare(["polygonize", input, ...options]);
  await judge("polygonize", "check", input, "--out", out, ...options);
  expect(stagesOf(result)).toContain("refine");
});
