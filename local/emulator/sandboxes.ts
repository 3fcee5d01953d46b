/** One function's execution environments: processes that each load its bundle and take one event at a time. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import pLimit, { type LimitFunction } from "p-limit";
import type { Answer } from "../answer.ts";

export interface LambdaFunction {
  /** The path of a module that exports `handler`. */
  readonly bundle: string;
  /** All that the function sees: it inherits no variable, so no real credentials either. */
  readonly environment: Readonly<Record<string, string>>;
  /** What it prints goes to this process's output. */
  readonly logs?: boolean;
}

/** Lambda's longest time-out. */
const TIMEOUT_SECONDS = 900;

/** What Lambda's Node runtime does around a handler. It is given as text so that the process needs no loader. */
const RUNTIME = `
  process.on("disconnect", () => process.exit());
  process.on("message", async (event) => {
    try {
      const { handler } = await import(process.argv[1]);
      process.send({ payload: (await handler(event, {})) ?? null });
    } catch (error) {
      process.send({ errorType: error?.name ?? "Error", errorMessage: error?.message ?? String(error) });
    }
  });`;

export class Sandboxes {
  private readonly all = new Set<ChildProcess>();
  private readonly idle: ChildProcess[] = [];
  private readonly inTurn: LimitFunction;
  private isStopped = false;

  constructor(
    private readonly code: LambdaFunction,
    limit: number,
  ) {
    this.inTurn = pLimit(limit);
  }

  /** Waits for its turn. With `crash`, the process is killed as it takes the event. */
  invoke(event: unknown, crash = false): Promise<Answer> {
    return this.inTurn(() => {
      if (this.isStopped) throw new Error("The emulator has stopped.");
      return this.run(this.idle.pop() ?? this.start(), event, crash);
    });
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await Promise.all([...this.all].map((child) => child.kill("SIGKILL") && once(child, "exit")));
  }

  private start(): ChildProcess {
    const child = spawn(process.execPath, ["-e", RUNTIME, pathToFileURL(this.code.bundle).href], {
      env: this.code.environment,
      stdio: ["ignore", this.code.logs ? "inherit" : "ignore", "inherit", "ipc"],
    });
    this.all.add(child);
    // An event sent to a dying process is answered when it exits.
    child.on("error", () => undefined);
    child.on("exit", () => {
      this.all.delete(child);
      if (this.idle.includes(child)) this.idle.splice(this.idle.indexOf(child), 1);
    });
    return child;
  }

  private run(child: ChildProcess, event: unknown, crash: boolean): Promise<Answer> {
    return new Promise((resolve) => {
      const settle = (answer: Answer): void => {
        clearTimeout(timer);
        child.off("exit", onExit).off("message", onAnswer);
        resolve(answer);
      };
      const onAnswer = (answer: Answer): void => {
        if (child.killed) return;
        this.idle.push(child);
        settle(answer);
      };
      const onExit = (code: number | null, signal: string | null): void => {
        const reason = signal ? `signal: ${signal}` : `exit status ${code}`;
        settle({ errorType: "Runtime.ExitError", errorMessage: `Runtime exited with error: ${reason}` });
      };
      const timer = setTimeout(() => {
        child.kill("SIGKILL");
        settle({ errorType: "Sandbox.Timedout", errorMessage: `Task timed out after ${TIMEOUT_SECONDS} seconds` });
      }, TIMEOUT_SECONDS * 1000);
      child
        .on("exit", onExit)
        .on("message", onAnswer)
        .send(event ?? {});
      if (crash) child.kill("SIGKILL");
    });
  }
}
