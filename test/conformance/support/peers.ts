/** Finds the peers on PATH, and skips the tests whose peers are not there. */
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { test } from "vitest";
import { start } from "../../support/cli.ts";

/** Judges and real files that may lie beside the checkout. They are no part of the project. */
export const SHARED = fileURLToPath(new URL("../../../../shared", import.meta.url));

const onPath = (...names) =>
  names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).filter(existsSync);
const versionOf = (program) => execFileSync(program, ["--version"], { encoding: "utf8" });

/** Any other name is that of a Python module. */
const PROGRAMS = {
  shared: () => [SHARED].filter((folder) => existsSync(join(folder, "checks/setup"))),
  chromium: () => onPath("chromium", "chromium-browser", "google-chrome"),
  minio: () => onPath("minio"),
  osmium: () => onPath("osmium"),
  Rscript: () => onPath("Rscript"),
  lmom: () => onPath("Rscript").filter((program) => spawnSync(program, ["-e", "library(lmom)"]).status === 0),
  node24: () => onPath("node").filter((node) => versionOf(node).startsWith("v24.")),
};
const HAS_MODULES = "import sys, importlib.util as u; sys.exit(not all(map(u.find_spec, sys.argv[1:])))";
const found = new Map();

/** The path of one program, or of the first Python that has all these modules. */
export function findPeer(...names) {
  const key = names.join();
  if (!found.has(key)) {
    const hasModules = (python) => spawnSync(python, ["-c", HAS_MODULES, ...names]).status === 0;
    found.set(key, key in PROGRAMS ? PROGRAMS[key]()[0] : onPath("python3").find(hasModules));
  }
  return found.get(key);
}

/** A need is a program, "shared", a Python module, or a list of modules that one Python must have. */
export function missing(...needs) {
  const names = needs.filter((need) => !findPeer(...[need].flat())).map((need) => [need].flat().join(" with "));
  const required = names.filter((name) => name !== "shared");
  if (required.length > 0 && process.env.SHEAF_SKIP === "never") throw new Error(`Not on PATH: ${required.join(", ")}`);
  return names;
}

/** Vitest's `test`, or one that skips each test and adds what is missing to its name. Their hooks do not run then. */
export function needing(...needs) {
  const names = missing(...needs);
  if (names.length === 0) return test;
  const named =
    (define) =>
    (name, ...rest) =>
      define(`${name} (needs ${names.join(", ")})`, ...rest);
  return Object.assign(named(test.skip), {
    each: (table) => named(test.skip.each(table)),
    for: (table) => named(test.skip.for(table)),
  });
}

/** Runs the Python that has `modules`, which must succeed, and returns what it prints. */
export function python(args, modules) {
  return runPython(findPeer(...modules), args);
}

async function runPython(program, args) {
  // Without activation, a conda environment's PROJ and GDAL do not find their data.
  const share = join(dirname(program), "../share");
  const data = existsSync(join(share, "proj")) && { PROJ_DATA: join(share, "proj"), GDAL_DATA: join(share, "gdal") };
  const env = { ...data, PROJ_NETWORK: "OFF", PYTHONDONTWRITEBYTECODE: "1" };
  const { code, stdout, stderr } = await start(program, args, { env }).done;
  if (code !== 0) throw new Error(`python ${args.join(" ")} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** A real file. Needs "shared". */
export function dataFile(job, name = "") {
  return join(SHARED, "data", job, name);
}

/** `judge("terrain", "check", …)` throws with the judge's findings unless it passes. Needs "shared". */
export function judge(job, ...args) {
  return judgesPython([join(SHARED, "checks", `${job}.py`), ...args]);
}

/** Runs the Python that the judges install for themselves. Needs "shared". */
export function judgesPython(args) {
  const folder = execFileSync(join(SHARED, "checks/setup"), ["py"], { encoding: "utf8" }).trim();
  return runPython(join(folder, "python"), args);
}
