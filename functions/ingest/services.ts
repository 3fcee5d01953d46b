import type { OpenStore } from "../../lib/store/open.ts";
import type { Command } from "../runtime/command.ts";
import type { IngestConfig } from "../runtime/deployment.ts";
import type { Launch } from "../runtime/launch.ts";
import type { RunRef } from "../runtime/protocol.ts";

/** What ingestion calls on. */
export interface Services {
  readonly config: IngestConfig;
  readonly openStore: OpenStore;
  findCommand(name: string): Command;
  launch(run: RunRef, launch: Launch): Promise<{ name: string; started: boolean }>;
  /** `undefined` if there is no such execution. */
  describe(executionArn: string): Promise<Described | undefined>;
}

interface Described {
  readonly status?: string;
  readonly input?: string;
  readonly error?: string;
  readonly cause?: string;
}

/** What came of an event. It is the function's answer, and a line in its log. */
export interface Outcome {
  readonly outcome: "started" | "repeated" | "ignored" | "refused" | "failed";
  readonly key?: string;
  readonly message?: string;
  readonly execution?: string;
  readonly out?: string;
}
