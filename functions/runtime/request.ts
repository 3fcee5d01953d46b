/** Checks what a user asks for and finds its files. It writes nothing. */

import picomatch from "picomatch";
import { InputError } from "../../lib/errors.ts";
import { formatByName, listFormats } from "../../lib/formats/detect.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { keyWithin, normalizeUrl } from "../../lib/store/url.ts";
import { matcher } from "./claim.ts";
import type { Command } from "./command.ts";
import type { InputFile, SkippedFile } from "./input-file.ts";
import { findWithListed } from "./input-lists.ts";
import { findInputs } from "./inputs.ts";
import { NOTES_PREFIX, REPORT_KEY, RESULT_KEY } from "./layout.ts";
import { flagOf, resolveOptions } from "./options.ts";
import { MOST_NAMES } from "./result.ts";
import { runKey } from "./run-key.ts";
import { type Renames, renamesFor, storedArgument } from "./stored-names.ts";

export interface Request {
  readonly inputs: readonly string[];
  readonly options: Readonly<Record<string, unknown>>;
  /** Left out when only planning. */
  readonly out?: string;
  readonly memoryBytes: number;
}

/** The command's arguments under "", and each path option's files under its name. */
export type InputLists = Readonly<Record<string, readonly InputFile[]>>;

export interface ResolvedRequest {
  readonly command: string;
  readonly job: string;
  readonly key: string;
  readonly options: Readonly<Record<string, unknown>>;
  /** Without the folders of the paths among them. */
  readonly storedOptions: Readonly<Record<string, unknown>>;
  readonly inputs: InputLists;
  readonly renames: Renames;
  readonly skipped: readonly SkippedFile[];
  /** Of what was given and had no effect. */
  readonly warnings: readonly string[];
  /** Set if the run replaces an earlier result in place. */
  readonly update?: Command["updates"];
  readonly memoryBytes: number;
  /** Globs of all that the run will write. */
  readonly names: readonly string[];
}

export async function resolveRequest(
  name: string,
  command: Command,
  request: Request,
  open: OpenStore,
): Promise<ResolvedRequest> {
  const options = resolveOptions(command.options, request.options);
  command.check?.(options);
  if (request.inputs.length === 0) throw new InputError(name, `needs an input: ${command.inputs.description}.`);
  const names = [RESULT_KEY, REPORT_KEY, ...command.outputs(options)];
  if (command.updates) names.push(`${NOTES_PREFIX}**`);

  const isWritten = matcher(names);
  const out = request.out === undefined ? undefined : normalizeUrl(request.out);
  const isOutput = (url: string): boolean => {
    const key = out && keyWithin(out, url);
    return key !== undefined && isWritten(key);
  };
  const { isExcluded, unmatched } = exclusionOf(command.excludes?.(options) ?? []);
  const given = await findWithListed(request.inputs, { ...command.inputs, isOutput, isExcluded }, open);
  const { files, skipped } = given;
  const inputs: Record<string, InputFile[]> = { "": files };
  const renames = [given.renames];
  const storedOptions: Record<string, unknown> = { ...options };
  const keyedOptions: Record<string, unknown> = { ...options };
  for (const [option, { paths, accepts = () => true }] of Object.entries(command.options)) {
    const rules = { description: `the files of ${flagOf(option)}`, accepts, isOutput: () => false, takesResults: true };
    const typed = paths?.(options[option]) ?? [];
    if (typed.length === 0) continue;
    const found = await findInputs(typed, rules, open);
    renames.push(renamesFor(typed, [...allFiles({ found: found.files }), ...found.skipped]));
    storedOptions[option] = typed.map(storedArgument).join(", ");
    keyedOptions[option] = "files";
    inputs[option] = found.files;
    for (const file of found.skipped) skipped.push(file);
  }

  refuseIdleOptions(command, options, Object.values(inputs).flat());

  const { memoryBytes } = request;
  const lists = Object.values(inputs).map((list) => allFiles({ list }));
  return {
    command: name,
    job: command.job,
    key: await runKey([name, keyedOptions, memoryBytes], lists, open),
    options,
    storedOptions,
    inputs,
    renames: renames.flat(),
    skipped: skipped.slice(0, MOST_NAMES),
    warnings: [...unmatched].map(
      (glob) => `No file matches ${storedArgument(glob)}, so that pattern excluded nothing.`,
    ),
    update: options.update ? command.updates : undefined,
    memoryBytes,
    names,
  };
}

/** A star also matches slashes. `unmatched` loses each glob once it has matched. */
function exclusionOf(globs: readonly string[]): {
  isExcluded(paths: readonly string[]): boolean;
  readonly unmatched: ReadonlySet<string>;
} {
  const unmatched = new Set(globs);
  const tests = globs.map((glob) => picomatch([glob, `${glob}/**`], { bash: true, dot: true, nonegate: true }));
  const isExcluded = (paths: readonly string[]): boolean => {
    const matching = globs.filter((_, i) => paths.some((path) => path !== "" && tests[i](path)));
    for (const glob of matching) unmatched.delete(glob);
    return matching.length > 0;
  };
  return { isExcluded, unmatched };
}

function refuseIdleOptions(
  command: Command,
  values: Readonly<Record<string, unknown>>,
  files: readonly InputFile[],
): void {
  for (const [name, { idleFor, default: usual }] of Object.entries(command.options)) {
    if (!idleFor || values[name] === usual) continue;
    const formats = [...new Set(files.map((file) => formatByName(file.name)))];
    const idle = idleFor.filter((format) => formats.includes(format));
    if (idle.length === formats.length)
      throw new InputError(flagOf(name), `has no effect on ${listFormats(idle)}. Leave it out.`);
  }
}

/** Every file that a run reads, companions included. */
export function allFiles(inputs: InputLists): InputFile[] {
  return Object.values(inputs).flatMap((files) => files.flatMap((file) => [file, ...(file.companions ?? [])]));
}
