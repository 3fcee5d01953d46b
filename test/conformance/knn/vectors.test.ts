import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect } from "vitest";
import { expectClose } from "../../isomap/embed-support.ts";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { tableRows } from "../../support/parquet.ts";
import { needing, python } from "../support/peers.ts";

const PYTHON = ["sklearn", "anndata", "pyarrow"];
const test = needing(PYTHON);
const cwd = temporaryFolder();
let expected;
let runs = 0;

beforeAll(async () => {
  expected = JSON.parse(await python([fileURLToPath(new URL("vectors.py", import.meta.url)), cwd], PYTHON));
});

test.each([
  ["csr.npz", "euclidean"],
  ["csc.npz", "cosine", "--metric", "cosine"],
  ["coo.npz", "correlation", "--metric", "correlation"],
  ["dense.h5ad", "euclidean"],
  ["csr.h5ad", "euclidean"],
  ["csc.h5ad", "euclidean"],
  ["obsm.h5ad", "euclidean", "--array", "obsm/X_pca"],
  ["p.mtx", "euclidean"],
  ["tenx", "euclidean"],
  ["svm.txt", "euclidean"],
  ["printed.csv", "euclidean"],
  ["indexed.parquet", "euclidean"],
  ["places.csv", "haversine"],
])("%s has scikit-learn's %s neighbours", async (input, metric, ...flags) => {
  const out = join(cwd, `out-${runs++}`);
  await sheafJson(["knn", input, "--neighbors", 3, "--partition-size", 20, "--workers", 1, "--out", out, ...flags], {
    cwd,
  });
  const found = await tableRows(out, "neighbors");
  expect(found.map(({ target }) => target)).toEqual(expected[metric].targets);
  expectClose(
    found.map(({ distance }) => distance),
    expected[metric].distances,
    1e-12,
  );
  if (/h5ad|tenx|printed|indexed/.test(input)) {
    expect(found.map((row) => [row.source_id, row.target_id])).toEqual(
      found.map((row) => [`cell-${row.source}`, `cell-${row.target}`]),
    );
  }
  if (input.endsWith(".h5ad")) {
    expect((await tableRows(out, "points")).slice(0, 2)).toEqual([
      { row: 0, id: "cell-0", kind: null, reads: null, kept: true },
      { row: 1, id: "cell-1", kind: "T", reads: 0, kept: false },
    ]);
  }
});
