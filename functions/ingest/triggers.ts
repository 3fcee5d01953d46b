/** Which prefixes start which jobs, in the construct and in the emulator alike. */
import { InputError, messageOf } from "../../lib/errors.ts";
import { isS3 } from "../../lib/store/url.ts";
import { commandNames, findCommand } from "../commands.ts";
import { ERRORS_PREFIX, INBOX_PREFIX, RESULTS_PREFIX, type Trigger, UPLOADS_PREFIX } from "../runtime/deployment.ts";
import { S3_SCRATCH_PREFIX } from "../runtime/layout.ts";
import { resolveOptions } from "../runtime/options.ts";

/** By prefix. `false` removes a default. */
export type TriggerTable = Readonly<Record<string, Omit<Trigger, "prefix"> | false>>;

/** The prefixes under which Sheaf writes without being told to. */
const WRITTEN = [RESULTS_PREFIX, ERRORS_PREFIX, UPLOADS_PREFIX, S3_SCRATCH_PREFIX];
/** Events carry keys URL-encoded, so a watched prefix keeps to the characters that this leaves alone. */
const WATCHABLE = /^([\w.-]+\/)+$/;

/** `given` is laid over the defaults. Throws `InputError` for a trigger that would fail or loop. */
export function resolveTriggers(given?: TriggerTable): Trigger[] {
  const defaults = commandNames.filter(startsOnOneFile).map((job) => [`${job}/`, { job }]);
  const table: TriggerTable = { ...Object.fromEntries(defaults), ...given };
  const triggers: Trigger[] = [];
  for (const [prefix, trigger] of Object.entries(table)) {
    if (!trigger) continue;
    try {
      checkTriggerPrefix(prefix, triggers);
      checkTriggerOptions(trigger);
    } catch (error) {
      throw new InputError(`triggers["${prefix}"]`, messageOf(error));
    }
    triggers.push({ prefix, job: trigger.job, options: trigger.options });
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
  return command.inputs.standsAlone !== undefined;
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

function checkTriggerOptions({ job, options = {} }: Omit<Trigger, "prefix">): void {
  const command = findCommand(job);
  const values = resolveOptions(command.options, options);
  command.check?.(values);
  for (const [name, { paths }] of Object.entries(command.options)) {
    const local = paths?.(values[name]).find((path) => !isS3(path));
    if (local !== undefined)
      throw new Error(`${name} is "${local}", which a function cannot read. Give an s3:// address.`);
  }
}

export function overlap(a: string, b: string): boolean {
  return a.startsWith(b) || b.startsWith(a);
}
