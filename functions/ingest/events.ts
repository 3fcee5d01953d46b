/** The parts of EventBridge's events that ingestion reads. Events come at least once, and in any order. */
import type { Described } from "../runs/cloud.ts";

export const OBJECT_CREATED = "Object Created";
export const OBJECT_DELETED = "Object Deleted";
/** From the timer, not from EventBridge. */
export const QUIET_TIME_OVER = "Quiet Time Over";
export const EXECUTION_CHANGED = "Step Functions Execution Status Change";

export interface ObjectChanged {
  readonly bucket: { readonly name: string };
  readonly object: {
    readonly key: string;
    /** Without the quotes that S3's API puts around it. A deletion has none. */
    readonly etag?: string;
    /** In a versioned bucket. */
    readonly "version-id"?: string;
    /** Tells two uploads of the same bytes apart. A second delivery of an event repeats it. */
    readonly sequencer?: string;
  };
}

/** Its input and output are left out when they are large. */
export interface ExecutionChanged extends Described {
  readonly executionArn: string;
}

export interface QuietTimeOver {
  readonly prefix: string;
  /** The id of the change with which the time began. */
  readonly change: string;
}

export interface IngestEvent {
  readonly "detail-type": string;
  readonly detail: ObjectChanged | ExecutionChanged | QuietTimeOver;
}

/**
 * The keys that an event's key may stand for, likeliest first. S3 form-encodes the key in its notifications, but
 * its description of EventBridge events does not say so, and emulators differ. The object's ETag settles it.
 */
export function spellingsOf(key: string): string[] {
  try {
    return [...new Set([decodeURIComponent(key.replaceAll("+", " ")), key])];
  } catch {
    return [key];
  }
}
