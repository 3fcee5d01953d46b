/** Decides what an uploaded object asks for. */
import { posix } from "node:path";
import type { Entry, Store } from "../../lib/store/store.ts";
import type { Command } from "../runtime/command.ts";
import { INBOX_PREFIX, type IngestConfig, RESULTS_PREFIX } from "../runtime/deployment.ts";
import { ZIP_ENDING } from "../runtime/input-places.ts";
import { LITTER } from "../runtime/inputs.ts";
import { CLAIM_KEY } from "../runtime/layout.ts";
import { isPlainKey, OWN_PREFIXES } from "./places.ts";
import { readRequestFile, type UploadRequest } from "./request-file.ts";

export type Route =
  { readonly ignored: string } | { readonly defaultOut: string; request(entry: Entry): Promise<UploadRequest> };

const REQUEST_FILE = /(?<=[^/])\.json$/i;

export async function route(
  key: string,
  bucket: Store,
  { triggers }: IngestConfig,
  findCommand: (name: string) => Command,
): Promise<Route> {
  if (!isPlainKey(key) || LITTER.test(key)) return { ignored: "It is a folder, or has no usable name." };
  if (await isOutput(key, bucket)) return { ignored: "It lies among Sheaf's own files." };
  const results = `${bucket.url}/${RESULTS_PREFIX}`;
  if (key.startsWith(INBOX_PREFIX)) {
    if (!REQUEST_FILE.test(key)) return { ignored: "A request's name ends in .json." };
    return { defaultOut: results + key.replace(REQUEST_FILE, ""), request: (entry) => readRequestFile(bucket, entry) };
  }

  const [trigger] = triggers
    .filter(({ prefix }) => key.startsWith(prefix))
    .sort((a, b) => b.prefix.length - a.prefix.length);
  if (!trigger) return { ignored: "Its prefix is not watched." };
  const { job, options } = trigger;
  const { inputs } = findCommand(job);
  const url = `${bucket.url}/${key}`;
  // An archive arrives whole, with the side files of all that it holds.
  const isArchive = ZIP_ENDING.test(key);
  if (!isArchive && !inputs.accepts(url)) return { ignored: `${job} takes ${inputs.description}.` };
  if (!isArchive && !standsAlone(url, inputs))
    return { ignored: "It is part of a many-file input, which starts on a request." };
  return { defaultOut: results + key, request: async () => ({ job, inputs: [url], options }) };
}

/** Nothing tells whether a file's companions, or the rest of a Zarr store, are still on their way. */
function standsAlone(url: string, inputs: Command["inputs"]): boolean {
  return inputs.standsAlone?.(url) ?? !(inputs.companions?.(posix.basename(url)).length || /\.zarr\//i.test(url));
}

/** The CLI may be given any `--out`. A run claims its output before it writes there, so the claim gives it away. */
async function isOutput(key: string, bucket: Store): Promise<boolean> {
  if ([RESULTS_PREFIX, ...OWN_PREFIXES].some((prefix) => key.startsWith(prefix))) return true;
  const folders = [...key.matchAll(/\//g)].map(({ index }) => key.slice(0, index + 1));
  return (await Promise.all(folders.map((folder) => bucket.stat(folder + CLAIM_KEY)))).some(Boolean);
}
