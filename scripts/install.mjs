// Installs the locked dependencies when they are missing or older than the lockfile.
// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  const install = spawnSync("npm ci --ignore-scripts --include=dev --loglevel=error", {
    shell: true,
    stdio: "inherit",
  });
  process.exit(install.status ?? 1);
}
