/** Checks what a user asks for and finds its files. It writes nothing. */
import { createHash } from "node:crypto";
import { InputError } from "../../lib/errors.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import { keyWithin, normalizeUrl } from "../../lib/store/url.ts";
import manifest from "../../package.json" with { type: "json" };
import { matcher } from "./claim.ts";
import type { Command } from "./command.ts";
import type { InputFile, SkippedFile } from "./input-file.ts";
import { findInputs } from "./inputs.ts";
import { REPORT_KEY, RESULT_KEY } from "./layout.ts";
import { flagOf, resolveOptions } from "./options.ts";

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
  readonly inputs: InputLists;
  readonly skipped: readonly SkippedFile[];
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

  const isWritten = matcher(names);
  const out = request.out === undefined ? undefined : normalizeUrl(request.out);
  const isOutput = (url: string): boolean => {
    const key = out && keyWithin(out, url);
    return key !== undefined && isWritten(key);
  };
  const { files, skipped } = await findInputs(request.inputs, { ...command.inputs, isOutput }, open);
  const inputs: Record<string, InputFile[]> = { "": files };
  for (const [option, { paths, accepts = () => true }] of Object.entries(command.options)) {
    const rules = { description: `the files of ${flagOf(option)}`, accepts, isOutput: () => false, takesResults: true };
    if (!paths) continue;
    const found = await findInputs(paths(options[option]), rules, open);
    inputs[option] = found.files;
    for (const file of found.skipped) skipped.push(file);
  }

  const { memoryBytes } = request;
  const identities = allFiles(inputs).map((file) => [file.name, file.argument, file.size, file.at.version]);
  const hash = createHash("sha256").update(JSON.stringify([manifest.version, name, options, memoryBytes, identities]));
  return {
    command: name,
    job: command.job,
    key: hash.digest("hex").slice(0, 24),
    options,
    inputs,
    skipped,
    memoryBytes,
    names,
  };
}

/** Every file that a run reads, companions included. */
export function allFiles(inputs: InputLists): InputFile[] {
  return Object.values(inputs).flatMap((files) => files.flatMap((file) => [file, ...(file.companions ?? [])]));
}
