/**
 * Reading text files side by side, in two fan-outs. In the first, `planScans` makes the items, `scanText` does one, and
 * `joinScans` gathers them into parts that know their first line and row. In the second, `readPart` opens a part.
 */
import { asBuffer } from "../../lib/arrays.ts";
import { InputError } from "../../lib/errors.ts";
import { detectEncoding } from "../../lib/formats/text/encoding.ts";
import {
  type Count,
  countRange,
  cutStream,
  joinCounts,
  type Span,
  type TextLayout,
} from "../../lib/formats/text/parts.ts";
import { type Dialect, Records } from "../../lib/formats/text/records.ts";
import { streamText } from "../../lib/formats/text/stream.ts";
import { formatBytes } from "../../lib/units.ts";
import type { InputFile, Task } from "../runtime/stage.ts";

/** The scratch key under which unpacked text lies. Release it once the parts are read. */
export const UNPACKED_TEXT = "text";
/** What one Lambda unpacks and stores well inside its 15 minutes. */
export const CLOUD_STREAM = { fileBytes: 4e9, textBytes: 20e9 };

/** A range of a plain file, or all of one that must be read from its start. */
export interface TextScan {
  /** The caller's name for the file: unique in the run, and fit for a key. */
  readonly id: string;
  readonly file: InputFile;
  readonly layout: TextLayout;
  readonly start: number;
  readonly bytes: number;
}

export interface ScanResult {
  readonly scan: TextScan;
  readonly count?: Count;
  readonly parts?: readonly TextPart[];
}

export interface TextPart extends Span {
  readonly id: string;
  readonly file: InputFile;
  readonly dialect: Dialect;
  /** Set if the text is in scratch. */
  readonly key?: string;
}

/** Parts will hold about `bytes` of text each. */
export function planScans(id: string, file: InputFile, layout: TextLayout, bytes: number): TextScan[] {
  const count = layout.isPlain ? Math.ceil((file.size - layout.start) / bytes) : 1;
  return Array.from({ length: count }, (_, i) => ({ id, file, layout, start: layout.start + i * bytes, bytes }));
}

export async function scanText(scan: TextScan, task: Task<unknown>): Promise<ScanResult> {
  const { file, layout, start, bytes } = scan;
  if (!layout.isPlain) return { scan, parts: await unpack(scan, task) };
  return { scan, count: await countRange(task.open(file), layout, start, Math.min(file.size, start + bytes)) };
}

/** The parts of each file that has any rows, in the order of the scans. */
export function joinScans(results: readonly ScanResult[]): TextPart[] {
  const byFile = new Map<string, ScanResult[]>();
  for (const result of results) {
    if (!byFile.get(result.scan.id)?.push(result)) byFile.set(result.scan.id, [result]);
  }
  return [...byFile.values()].flatMap((ofFile) => {
    const { id, file, layout } = ofFile[0].scan;
    const counts = ofFile.flatMap(({ count }) => count ?? []);
    const spans = ofFile[0].parts ?? joinCounts(file.name, layout, counts);
    const foreign = spans.flatMap((span) => span.foreign ?? []).join("\n");
    const encoding = layout.dialect.encoding ?? (foreign ? detectEncoding(Buffer.from(foreign, "latin1")) : undefined);
    return spans.map((span) => ({ ...span, id, file, foreign: undefined, dialect: { ...layout.dialect, encoding } }));
  });
}

export async function readPart(part: TextPart, task: Task<unknown>): Promise<Records> {
  const bytes = await (part.key ? task.scratch.read(part.key) : task.open(part.file).read(part.start, part.end));
  return new Records(part.file.name, asBuffer(bytes), part.dialect, 0, part.line);
}

async function unpack({ id, file, layout, bytes }: TextScan, task: Task<unknown>): Promise<TextPart[]> {
  const { chunks } = await streamText(task.open(file), layout.encoding);
  const parts: TextPart[] = [];
  for await (const { text, span } of cutStream(file.name, limitStream(file, chunks, task), layout, bytes)) {
    const key = `${UNPACKED_TEXT}/${id}/${parts.length}`;
    await task.scratch.write(key, text);
    parts.push({ ...span, id, file, dialect: layout.dialect, key });
  }
  return parts;
}

/** Passes on a file's text, and in the cloud refuses more than one function can unpack. */
export async function* limitStream(
  file: InputFile,
  chunks: AsyncIterable<Uint8Array>,
  task: Task<unknown>,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (task.inCloud && (file.size > CLOUD_STREAM.fileBytes || size > CLOUD_STREAM.textBytes))
      throw tooLongToStream(file);
    yield chunk;
  }
}

function tooLongToStream(file: InputFile): InputError {
  const limit = `${formatBytes(CLOUD_STREAM.fileBytes)}, or ${formatBytes(CLOUD_STREAM.textBytes)} unpacked`;
  return new InputError(
    file.name,
    `is not UTF-8 with line feeds, so one function must read all of it, and in the cloud the limit is ${limit}. Store it as plain UTF-8, or as several files.`,
  );
}
