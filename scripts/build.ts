/** Builds `dist/`. With `--types`, also the declarations that the package ships. */
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { bundlePackage } from "./bundle.ts";
import { bundleConstruct } from "./construct.ts";
import { generateBuildHash, generateKernels, generateProjFolder, generateReportScripts } from "./generate.ts";
import { bundleFunctions } from "./lambda.ts";
import { writeLicences } from "./licences.ts";
import { buildTerrainPages } from "./terrain-pages.ts";

generateProjFolder();
generateBuildHash();
const [, reports] = await Promise.all([generateKernels(), generateReportScripts()]);
rmSync("dist", { recursive: true, force: true });
const [main, pages] = await Promise.all([bundlePackage(), buildTerrainPages(), bundleFunctions(), bundleConstruct()]);
writeLicences([main, ...reports, ...pages]);
if (process.argv.includes("--types")) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], {
    stdio: "inherit",
  });
}
