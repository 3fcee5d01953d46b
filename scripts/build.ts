/** Builds `dist/`. With `--types`, also the declarations that the package ships. */
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { bundlePackage } from "./bundle.ts";
import { bundleConstruct } from "./construct.ts";
import { generateEpsg, generateKernels, generateReportScripts } from "./generate.ts";
import { buildGlobe } from "./globe.ts";
import { bundleFunctions } from "./lambda.ts";

generateEpsg();
await Promise.all([generateKernels(), generateReportScripts()]);
rmSync("dist", { recursive: true, force: true });
await Promise.all([bundlePackage(), bundleFunctions(), bundleConstruct(), buildGlobe()]);
if (process.argv.includes("--types")) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], {
    stdio: "inherit",
  });
}
