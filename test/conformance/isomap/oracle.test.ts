import { join } from "node:path";
import { expect } from "vitest";
import { expectClose, readRows } from "../../isomap/embed-support.ts";
import { sheafJson } from "../../support/cli.ts";
import { needing } from "../support/peers.ts";
import { askScikitLearn } from "./oracle.ts";

const test = needing("sklearn");

test.each([
  ["euclidean", 300],
  ["cosine", 64],
  ["correlation", 100],
])("the %s embedding and its quality are scikit-learn's, in blocks of %i", async (metric, size) => {
  const { cwd, embedding, residualCurve, trustworthiness } = await askScikitLearn(metric);
  const flags = ["--metric", metric, "--partition-size", size, "--workers", 1];
  const { summary } = await sheafJson(["isomap", "fitted.npy", "--out", "out", ...flags], { cwd });
  expectClose(await readRows(join(cwd, "out/embedding.npy")), embedding, 1e-6);
  for (const [at, residual] of residualCurve.entries()) expect(summary.residualCurve[at] / residual).toBeCloseTo(1, 3);
  expect(summary.trustworthiness).toBeCloseTo(trustworthiness, 9);
});
