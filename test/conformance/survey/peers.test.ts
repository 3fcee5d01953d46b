/** `survey` of every point gives the shares of `fit`, which is held to SciPy, and the moments of NumPy. */
import { join } from "node:path";
import { expect } from "vitest";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { tableRows } from "../../support/parquet.ts";
import { needing, python } from "../support/peers.ts";

const MAKE = `
import json, sys, numpy as np
rng = np.random.default_rng(1)
x = np.stack([rng.normal(9, 2, (80, 60)), rng.gumbel(9, 2, (80, 60)), rng.exponential(3, (80, 60))], 1)
np.save(sys.argv[1], x)
print(json.dumps([x.mean(0).mean(1).tolist(), x.std(0, ddof=1).mean(1).tolist()]))`;

needing("numpy")("each slice has NumPy's mean and sd, and the shares of a full fit", async () => {
  const cwd = temporaryFolder();
  const [means, sds] = JSON.parse(await python(["-c", MAKE, join(cwd, "x.npy")], ["numpy"]));
  await sheafJson(["survey", "x.npy", "--rate", 1, "--out", "survey"], { cwd });
  await sheafJson(["fit", "x.npy", "--out", "fit"], { cwd });
  const expected = (await tableRows(join(cwd, "fit"), "slices")).map((row, slice) => ({
    ...Object.fromEntries(Object.entries(row).filter(([name]) => name.startsWith("share_"))),
    mean: expect.closeTo(means[slice], 10),
    sd: expect.closeTo(sds[slice], 10),
  }));
  expect(await tableRows(join(cwd, "survey"), "slices")).toMatchObject(expected);
});
