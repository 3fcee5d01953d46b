import { join } from "node:path";
import { expectClose, readRows } from "../../isomap/embed-support.ts";
import { sheafJson } from "../../support/cli.ts";
import { askScikitLearn } from "../isomap/oracle.ts";
import { needing } from "../support/peers.ts";

const test = needing("sklearn");

test.each(["euclidean", "correlation"])("new points lie where scikit-learn's %s model puts them", async (metric) => {
  const { cwd, placed } = await askScikitLearn(metric);
  await sheafJson(["isomap", "fitted.npy", "--out", "model", "--metric", metric, "--workers", 1], { cwd });
  await sheafJson(["project", "new.npy", "--model", "model", "--out", "out", "--partition-size", 16, "--workers", 1], {
    cwd,
  });
  expectClose(await readRows(join(cwd, "out/embedding.npy")), placed, 1e-6);
});
