/** Each branch of `isomap` and `project` on the emulated cloud, against the embedded run's bytes. */

import { join } from "node:path";
import { expect } from "vitest";
import { csvOf, distances, npyOf, sheet } from "../../isomap/embed-support.ts";
import { sheafJson } from "../../support/cli.ts";
import { dataHashes, temporaryFolder } from "../../support/files.ts";
import { CLOUD } from "../support/cloud.ts";
import { judge, needing } from "../support/peers.ts";
import { useUploads } from "../support/uploads.ts";

const test = needing("shared", ...CLOUD);
const { cloud, watch, upload, resultOf } = useUploads();

const apart = sheet(40).map(([x, y, z], i) => [x + (i % 3 ? 0 : 9), y, z]);
const fresh = csvOf(sheet(7, 2));
const folder = temporaryFolder({
  "apart.npy": npyOf(apart),
  "stream.npy": npyOf(sheet(330)),
  "truth.npy": npyOf(apart.map(([x, y]) => [x, y])),
  "matrix.npy": npyOf(distances(apart)),
  "rows.npy": npyOf(distances(sheet(7, 2), apart)),
  "new.csv": fresh,
  "repeated.mtx": `%%MatrixMarket matrix array real general\n90 1\n${Array.from({ length: 90 }, (_, i) => (i === 7 ? -9999 : (i >> 2) + 9 * (i >> 5))).join("\n")}\n`,
});
const wordsOf = (command) => command.split(" ").map((word) => (/\.npy$/.test(word) ? join(folder, word) : word));

test.each([
  "apart.npy --method landmark --landmarks 20 --truth truth.npy",
  "stream.npy --method streaming --stable 0.9 --tolerance 1e-7",
  "apart.npy --method mds --scale standard",
])("isomap %s", async (command) => {
  const { out } = await cloud.runAndCompare(["isomap", ...wordsOf(command)]);
  await judge("isomap", "check", "isomap", ...wordsOf(command), "--out", out);
});

test("a sorted stream of copies in Matrix Market, with a marker and gaps", async () => {
  const flags = "--method streaming --batch 70 --neighbors 2 --dims 1";
  await cloud.runAndCompare(["isomap", join(folder, "repeated.mtx"), ...wordsOf(flags)]);
});

test.each(["--solver blocked-cb", "--method mds"])("a matrix with %s, and rows projected onto it", async (flags) => {
  const { out } = await cloud.runAndCompare([
    "isomap",
    ...wordsOf(`matrix.npy --precomputed --tolerance 1e-3 ${flags}`),
  ]);
  await cloud.runAndCompare(["project", join(folder, "rows.npy"), "--model", out]);
});

test("an upload under a watched prefix is projected through the stored model", async () => {
  const [model, placed] = ["model", "placed"].map((name) => join(temporaryFolder(), name));
  await sheafJson(["isomap", join(folder, "apart.npy"), "--out", model, "--workers", 1]);
  await sheafJson(["project", join(folder, "new.csv"), "--model", model, "--out", placed, "--workers", 1]);
  const stored = await cloud.minio.upload(model, `s3://${cloud.bucket}/results/sheet`);
  await watch({ "points/": { job: "project", options: { model: stored } } });

  const { out } = await upload("points/new.csv", fresh);
  expect(await resultOf(out)).toMatchObject({ job: "project", summary: { points: 7 } });
  expect(await dataHashes(out, cloud.minio.endpoint)).toEqual(await dataHashes(placed));
});
