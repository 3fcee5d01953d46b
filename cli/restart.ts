/** Runs the command again in a process with the flags that `ulimit -v` needs. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { addressLimit, nodeFlagsFor } from "../local/address-limit.ts";

/** Returns the exit code. */
export async function restartWithinLimit(): Promise<number> {
  const flags = [...process.execArgv, ...nodeFlagsFor(addressLimit())];
  const child = spawn(process.execPath, [...flags, ...process.argv.slice(1)], {
    // The channel closes if this process is killed, which ends the other too.
    stdio: ["inherit", "inherit", "inherit", "ipc"],
    // glibc reserves 64 MB for each arena, and gives every thread its own.
    env: { MALLOC_ARENA_MAX: "2", ...process.env, SHEAF_RESTARTED: "1" },
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  return code ?? 128 + constants.signals[signal];
}
