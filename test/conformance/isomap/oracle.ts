import { fileURLToPath } from "node:url";
import { npyOf, sheet } from "../../isomap/embed-support.ts";
import { temporaryFolder } from "../../support/files.ts";
import { python } from "../support/peers.ts";

const lifted = (points) => points.map(([x, y, z]) => [x, y, z, x * z, 2]);

/** A folder with `fitted.npy` and `new.npy`, and scikit-learn's results for them. */
export async function askScikitLearn(metric) {
  const cwd = temporaryFolder({ "fitted.npy": npyOf(lifted(sheet(300))), "new.npy": npyOf(lifted(sheet(40, 2))) });
  const script = fileURLToPath(new URL("oracle.py", import.meta.url));
  return { cwd, ...JSON.parse(await python([script, cwd, metric], ["sklearn"])) };
}
