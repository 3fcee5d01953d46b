import type { Cloud } from "../runs/cloud.ts";
import type { Command } from "../runtime/command.ts";
import type { IngestConfig } from "../runtime/deployment.ts";

/** What ingestion calls on. */
export interface Services extends IngestConfig, Cloud {
  findCommand(name: string): Command;
  /** Sends EventBridge one of Sheaf's own events. */
  publish(detailType: string, detail: object): Promise<void>;
  /** An object of the stack's bucket as it once was. `undefined` if that version is gone. */
  readVersion(key: string, versionId: string): Promise<Uint8Array | undefined>;
}

/** What came of an event. It is the function's answer, and a line in its log. */
export interface Outcome {
  readonly outcome: "started" | "queued" | "waiting" | "repeated" | "ignored" | "refused" | "ended";
  readonly key?: string;
  readonly message?: string;
  readonly execution?: string;
  readonly out?: string;
}

export const ignored = (message: string): Outcome => ({ outcome: "ignored", message });
