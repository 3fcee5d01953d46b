/** Reads a request file's shape. Its job, options and inputs are then checked as the CLI's are. */

import { InputError, messageOf } from "../../lib/errors.ts";
import { decodeText } from "../../lib/formats/text/encoding.ts";
import { isObject } from "../runtime/json.ts";

export interface UploadRequest {
  readonly job: string;
  readonly inputs: readonly string[];
  readonly options?: Readonly<Record<string, unknown>>;
  readonly out?: string;
  readonly overwrite?: boolean;
  /** In dollars. */
  readonly maxCost?: number;
}

/** Room for a few thousand addresses, all of which one invocation can look up. */
const MAX_BYTES = 256 * 1024;
const EXAMPLE = '{"job": "terrain", "inputs": ["s3://bucket/alps/"]}';

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";

const FIELDS: Record<keyof UploadRequest, { expects: string; isValid(value: unknown): boolean }> = {
  job: { expects: "a job's name", isValid: isText },
  inputs: { expects: "a list of s3:// addresses", isValid: (value) => Array.isArray(value) && value.every(isText) },
  options: { expects: "an object", isValid: (value) => value === undefined || isObject(value) },
  out: { expects: "an s3:// address", isValid: (value) => value === undefined || isText(value) },
  overwrite: { expects: "true or false", isValid: (value) => value === undefined || typeof value === "boolean" },
  maxCost: {
    expects: "a number of dollars above 0",
    isValid: (value) => value === undefined || (typeof value === "number" && value > 0),
  },
};

export function checkRequestSize(key: string, size: number): void {
  if (size <= MAX_BYTES) return;
  const limit = `a request may have ${MAX_BYTES}. Name a prefix or a glob in place of many files.`;
  throw new InputError(key, `has ${size} bytes, and ${limit}`);
}

export function parseRequest(key: string, bytes: Uint8Array): UploadRequest {
  checkRequestSize(key, bytes.length);
  const request = parse(key, bytes);
  if (!isObject(request)) throw new InputError(key, `must hold one JSON object, such as ${EXAMPLE}.`);
  const unknown = Object.keys(request).find((name) => !Object.hasOwn(FIELDS, name));
  if (unknown !== undefined)
    throw new InputError(key, `has a field "${unknown}". The fields are ${Object.keys(FIELDS).join(", ")}.`);
  for (const [name, { expects, isValid }] of Object.entries(FIELDS)) {
    if (!isValid(request[name])) throw new InputError(key, `"${name}" must be ${expects}.`);
  }
  return request as unknown as UploadRequest;
}

function parse(key: string, bytes: Uint8Array): unknown {
  const text = decodeText(bytes);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(key, `is not JSON (${messageOf(error)}). A request looks like ${EXAMPLE}.`);
  }
}
