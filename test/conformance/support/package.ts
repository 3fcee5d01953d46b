/** Installs the package from its tarball or, with `SHEAF_INSTALL=git`, from the checkout's git URL. */
import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { start } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const TSC = join(ROOT, "node_modules/typescript/bin/tsc");

/** Returns what the program prints. */
export async function succeedIn(cwd, program, args, options = {}) {
  const { code, stdout, stderr } = await start(program, args, { cwd, ...options }).done;
  if (code !== 0) throw new Error(`${program} ${args.join(" ")} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** `folder` has a package.json. */
export async function installPackage(folder, { hasTypes = false } = {}) {
  const source = process.env.SHEAF_INSTALL === "git" ? `git+file://${ROOT}` : await pack(hasTypes);
  await succeedIn(folder, "npm", ["install", source, "--no-audit", "--no-fund", "--prefer-offline"]);
}

/** Other tests are running dist/, so the package is packed from a copy, and only its types are built. */
async function pack(hasTypes) {
  const copy = temporaryFolder();
  for (const name of ["dist", "package.json", "README.md", "LICENSE"])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  if (hasTypes)
    await succeedIn(copy, process.execPath, [TSC, "-p", join(ROOT, "tsconfig.types.json"), "--outDir", "dist/types"]);
  await succeedIn(copy, "npm", ["pkg", "delete", "scripts"]);
  return join(copy, (await succeedIn(copy, "npm", ["pack", "--silent"])).trim());
}
