import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** Starts a program. `done` gives its exit code and output. */
export function start(program, args, { cwd, env } = {}) {
  const child = spawn(program, args.map(String), {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  return { child, output, done: once(child, "close").then(([code, signal]) => ({ code, signal, ...output })) };
}

export function startSheaf(args, options) {
  return start(process.execPath, [CLI, ...args], options);
}

/** Runs the built CLI, whatever comes of it. */
export function sheaf(args, options) {
  return startSheaf(args, options).done;
}

/** Runs a command that must succeed, and returns what it prints with `--json`. */
export async function sheafJson(args, options) {
  const { code, stdout, stderr } = await sheaf([...args, "--json"], options);
  if (code !== 0) throw new Error(`sheaf ${args.join(" ")} exited with ${code}:\n${stderr}`);
  return JSON.parse(stdout);
}

/** Polls until `condition` gives something truthy, and returns that. */
export async function until(condition, seconds = 60) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; ) {
    const value = await condition();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  throw new Error(`Still waiting after ${seconds} s for ${condition}`);
}
