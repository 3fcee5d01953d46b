/** Where the runtime keeps its objects. */
import { isS3, parseS3 } from "../../lib/store/url.ts";
import type { RunRef } from "./protocol.ts";

export const RESULT_KEY = "result.json";
export const REPORT_KEY = "report.html";
/** In the output: the claim and the record, and in a folder also scratch. */
export const PRIVATE_PREFIX = ".sheaf/";
export const CLAIM_KEY = `${PRIVATE_PREFIX}claim.json`;
/** In the output: what a run keeps for a later update. */
export const NOTES_PREFIX = `${PRIVATE_PREFIX}notes/`;
/** In a bucket, all scratch lies under this one prefix, which a lifecycle rule can expire. */
export const S3_SCRATCH_PREFIX = "sheaf-scratch/";

export function scratchPrefix({ scratch, key, attempt }: Pick<RunRef, "scratch" | "key" | "attempt">): string {
  return `${isS3(scratch) ? S3_SCRATCH_PREFIX : PRIVATE_PREFIX}${key}/${attempt}/`;
}

/** Where a Map finds its manifest: the bucket that holds scratch, or the folder's path. */
export function bucketOf({ scratch }: RunRef): string {
  return isS3(scratch) ? parseS3(scratch).bucket : scratch;
}

/** Keys in the output, under which a run records its files. */
export const recordKeys = {
  all: `${PRIVATE_PREFIX}record/`,
  of: (attempt: string): string => `${recordKeys.all}${attempt}/`,
  /** A copy of the claim, from which a damaged one is mended. */
  claim: (attempt: string): string => `${recordKeys.of(attempt)}claim-copy.json`,
  journal: (attempt: string): string => `${recordKeys.of(attempt)}journal/`,
  sealed: (attempt: string, page: number): string => `${recordKeys.of(attempt)}files-${page}.json`,
};

/** Keys under a run's scratch prefix. */
export const scratchKeys = {
  /** Written first and never again, so it is the first to expire: while it is there, so is the rest. */
  marker: "begun",
  brief: "brief.json",
  inputs: "inputs.json",
  naming: "naming.json",
  checkpoints: "checkpoints/",
  checkpoint: (sequence: number): string => `checkpoints/${String(sequence).padStart(10, "0")}.json`,
  /** All that belongs to one pass of a Map. */
  map: (sequence: number): string => `maps/${sequence}`,
  manifest: (sequence: number): string => `maps/${sequence}/manifest.json`,
  records: (sequence: number): string => `maps/${sequence}/done/`,
  failures: (sequence: number, execution: string): string => `maps/${sequence}/failed/${execution}/`,
  data: (key: string): string => `data/${key}`,
};
