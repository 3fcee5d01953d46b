import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { start } from "../../support/cli.ts";

/** The judges and real files, which lie beside the checkout and are no part of the project. */
export const SHARED = fileURLToPath(new URL("../../../../shared", import.meta.url));

const folders = new Map();

/** The path of a program in a peer's environment, which is installed on first use. */
export function peerProgram(peer, program) {
  if (!folders.has(peer))
    folders.set(peer, execFileSync(join(SHARED, "checks/setup"), [peer], { encoding: "utf8" }).trim());
  return join(folders.get(peer), program);
}

export function dataFile(job, name = "") {
  return join(SHARED, "data", job, name);
}

/** Runs a peer's Python, which must succeed, and returns what it prints. */
export async function python(args, peer = "py") {
  const { code, stdout, stderr } = await start(peerProgram(peer, "python"), args).done;
  if (code !== 0) throw new Error(`python ${args.join(" ")} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** `judge("terrain", "check", …)` throws with the judge's findings unless it passes. */
export function judge(job, ...args) {
  return python([join(SHARED, "checks", `${job}.py`), ...args]);
}
