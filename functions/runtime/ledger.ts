/** What tasks have written and passed over. It goes from their records into the checkpoint, and never into the state. */
import type { SkippedFile } from "./input-file.ts";

export interface Ledger {
  /** The objects of scratch that are not yet released. */
  readonly scratch: readonly (readonly [key: string, size: number])[];
  /** The pages of the output's journal. */
  readonly journal: readonly string[];
  readonly skipped: readonly SkippedFile[];
}

export const EMPTY_LEDGER: Ledger = { scratch: [], journal: [], skipped: [] };

export function mergeLedgers(ledgers: readonly Ledger[]): Ledger {
  return {
    scratch: [...new Map(ledgers.flatMap((ledger) => ledger.scratch))],
    journal: [...new Set(ledgers.flatMap((ledger) => ledger.journal))],
    skipped: ledgers.flatMap((ledger) => ledger.skipped),
  };
}

/** Drops these scratch keys, and all under `KEY/`. */
export function withoutReleased(ledger: Ledger, release: readonly string[]): Ledger {
  const released = new Set(release);
  const isReleased = (key: string): boolean => {
    for (let end = key.length; end > 0; end = key.lastIndexOf("/", end - 1))
      if (released.has(key.slice(0, end))) return true;
    return false;
  };
  return released.size === 0 ? ledger : { ...ledger, scratch: ledger.scratch.filter(([key]) => !isReleased(key)) };
}
