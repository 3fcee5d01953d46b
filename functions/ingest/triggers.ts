/** Which prefixes start which jobs, in the construct and in the emulator alike. */

import { InputError, messageOf } from "../../lib/errors.ts";
import { isLocal } from "../../lib/store/url.ts";
import { commandNames, findCommand } from "../commands.ts";
import { ERRORS_PREFIX, INBOX_PREFIX, NOTICES_PREFIX, RESULTS_PREFIX, type Trigger } from "../runtime/deployment.ts";
import { S3_SCRATCH_PREFIX } from "../runtime/layout.ts";
import { resolveOptions } from "../runtime/options.ts";

/** By prefix. `false` removes a default. */
export type TriggerTable = Readonly<Record<string, Omit<Trigger, "prefix"> | false>>;

/** The prefixes under which Sheaf writes without being told to. */
const WRITTEN = [RESULTS_PREFIX, ERRORS_PREFIX, S3_SCRATCH_PREFIX];
/** Events carry keys URL-encoded, so a watched prefix keeps to the characters that this leaves alone. */
const WATCHABLE = /^([\w.-]+\/)+$/;

const LONGEST_QUIET_SECONDS = 24 * 3600;

/** Where the paths in a trigger's options may lie. */
interface Reach {
  readonly bucket: string;
  readonly readable: readonly string[];
  readonly writable: readonly string[];
}

/** The prefixes under which a new object, and a deleted one, is an event for the ingest function. */
export interface Watched {
  readonly created: readonly string[];
  readonly deleted: readonly string[];
}

export function watchedPrefixes(triggers: readonly Trigger[]): Watched {
  return {
    created: [INBOX_PREFIX, NOTICES_PREFIX, ...triggers.map(({ prefix }) => prefix)],
    deleted: triggers.filter(({ out }) => out !== undefined).map(({ prefix }) => prefix),
  };
}

/** `given` is laid over the defaults. Throws `InputError` for a trigger that would fail or loop. */
export function resolveTriggers(given: TriggerTable | undefined, reach: Reach, hasDefaults = true): Trigger[] {
  const defaults = (hasDefaults ? commandNames.filter(startsOnOneFile) : []).map((job) => [`${job}/`, { job }]);
  const table: TriggerTable = { ...Object.fromEntries(defaults), ...given };
  const triggers: Trigger[] = [];
  for (const [prefix, trigger] of Object.entries(table)) {
    if (!trigger) continue;
    try {
      checkTriggerPrefix(prefix, triggers);
      triggers.push({
        prefix,
        job: trigger.job,
        options: locateOptions(trigger, reach),
        ...locateMosaic(trigger, reach, triggers),
      });
    } catch (error) {
      throw new InputError(`triggers["${prefix}"]`, messageOf(error));
    }
  }
  return triggers;
}

function startsOnOneFile(job: string): boolean {
  const command = findCommand(job);
  try {
    command.check?.(resolveOptions(command.options, {}));
  } catch (error) {
    // It needs an option, which only the user can give.
    if (error instanceof InputError) return false;
    throw error;
  }
  return command.inputs.isWatched ?? command.inputs.standsAlone !== undefined;
}

function checkTriggerPrefix(prefix: string, earlier: readonly Trigger[]): void {
  const written = WRITTEN.find((other) => overlap(prefix, other));
  if (written) {
    throw new Error(`Sheaf writes under ${written}, so its own files would start runs. Choose another prefix.`);
  }
  if (!WATCHABLE.test(prefix)) {
    throw new Error('a prefix has only letters, digits, "_", "-" and "." and ends in a slash, as in "dem/alps/".');
  }
  if (overlap(prefix, INBOX_PREFIX)) throw new Error(`${INBOX_PREFIX} is for request files. Choose another prefix.`);
  const rival = earlier.find((other) => overlap(prefix, other.prefix))?.prefix;
  if (rival) throw new Error(`it overlaps the trigger "${rival}". Choose another prefix, or set that one to false.`);
}

/** Checks the options, and returns them with each path as a full address. */
function locateOptions({ job, options }: Omit<Trigger, "prefix">, reach: Reach): Trigger["options"] {
  const command = findCommand(job);
  const values = resolveOptions(command.options, options ?? {});
  command.check?.(values);
  if (!options) return undefined;
  const located = Object.entries(options).map(([name, value]) => {
    const paths = command.options[name].paths?.(values[name]) ?? [];
    const locate = (part: unknown): unknown =>
      typeof part === "string" && paths.includes(part) ? addressOf(name, part, reach) : part;
    return [name, Array.isArray(value) ? value.map(locate) : locate(value)];
  });
  return Object.fromEntries(located);
}

function locateMosaic(
  { job, out, quietSeconds }: Omit<Trigger, "prefix">,
  { bucket, writable }: Reach,
  earlier: readonly Trigger[],
): Pick<Trigger, "out" | "quietSeconds"> {
  if (out === undefined) {
    if (quietSeconds !== undefined)
      throw new Error("quietSeconds has a meaning only with out. Add that, or leave it out.");
    return {};
  }
  if (!findCommand(job).options.update) throw new Error(`${job} cannot update a result, so its trigger takes no out.`);
  if (
    quietSeconds !== undefined &&
    !(Number.isInteger(quietSeconds) && quietSeconds >= 0 && quietSeconds <= LONGEST_QUIET_SECONDS)
  ) {
    throw new Error(`quietSeconds must be a whole number from 0 to ${LONGEST_QUIET_SECONDS}, not ${quietSeconds}.`);
  }
  const address = (out.startsWith(RESULTS_PREFIX) ? `s3://${bucket}/${out}` : out).replace(/\/+$/, "");
  if (
    address === `s3://${bucket}/${RESULTS_PREFIX}`.slice(0, -1) ||
    !writable.some((place) => `${address}/`.startsWith(place))
  ) {
    throw new Error(`out is "${out}". Give a key under ${RESULTS_PREFIX}, or an address in writeTo.`);
  }
  const rival = earlier.find((other) => other.out !== undefined && overlap(`${address}/`, `${other.out}/`));
  if (rival) throw new Error(`its out overlaps that of the trigger "${rival.prefix}". Choose another.`);
  return { out: address, quietSeconds };
}

function addressOf(option: string, path: string, { bucket, readable }: Reach): string {
  // A new bucket has no name until it is deployed, so an earlier result is named by its key.
  if (path.startsWith(RESULTS_PREFIX)) return `s3://${bucket}/${path}`;
  if (isLocal(path)) {
    const hint = `Give an s3:// address, or a key under ${RESULTS_PREFIX} in the stack's bucket.`;
    throw new Error(`${option} is "${path}", which a function cannot read. ${hint}`);
  }
  if (readable.some((place) => `${path}/`.startsWith(place))) return path;
  throw new Error(`${option} is "${path}", which the stack may not read. Add its place to readFrom.`);
}

export function overlap(a: string, b: string): boolean {
  return a.startsWith(b) || b.startsWith(a);
}
