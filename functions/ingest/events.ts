/** The parts of EventBridge's events that ingestion reads. Events come at least once, and in any order. */

export const OBJECT_CREATED = "Object Created";
export const EXECUTION_CHANGED = "Step Functions Execution Status Change";

export interface ObjectCreated {
  readonly bucket: { readonly name: string };
  readonly object: {
    readonly key: string;
    /** Without the quotes that S3's API puts around it. */
    readonly etag: string;
    /** Tells two uploads of the same bytes apart. A second delivery of an event repeats it. */
    readonly sequencer?: string;
  };
}

export interface ExecutionChanged {
  readonly executionArn: string;
}

export interface IngestEvent {
  readonly "detail-type": string;
  readonly detail: ObjectCreated | ExecutionChanged;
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
