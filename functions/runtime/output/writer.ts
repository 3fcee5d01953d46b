import { InputError } from "../../../lib/errors.ts";
import {
  type Body,
  type Part,
  type Parts,
  piecesOf,
  type Store,
  sizeOf,
  type Upload,
  type WriteOptions,
} from "../../../lib/store/store.ts";
import { CLAIM_CHECK_MS, type Claim, checkClaim, listed, matcher } from "../claim.ts";
import type { Session } from "../session.ts";
import type { Output } from "../stage.ts";
import { SMALL_BYTES, type WriteQueue } from "../write-queue.ts";
import { addToJournal, describeFile } from "./record.ts";

/** Small files wait until there are this many, or this much, and then share a page of the journal. */
const BATCH = { files: 512, bytes: 4 * 2 ** 20 };

interface Waiting {
  readonly key: string;
  readonly body: Body;
  readonly options?: WriteOptions;
}

/** One task's way to the output. It writes only what the claim allows, and records each file before it writes it. */
export class OutputWriter implements Output {
  /** The names of the pages that it has added to the journal. */
  readonly pages: string[] = [];
  private waiting: Waiting[] = [];
  private waitingBytes = 0;
  private checkedAt = performance.now();
  private isDeclared?: (key: string) => boolean;
  private readonly isForeign: (key: string) => boolean;

  constructor(
    private readonly session: Pick<Session, "out" | "run">,
    private readonly claim: Pick<Claim, "names" | "foreign">,
    private readonly queue: WriteQueue,
  ) {
    this.isForeign = listed(claim.foreign);
  }

  async write(key: string, content: Body | string, options?: WriteOptions): Promise<void> {
    this.checkKey(key);
    const body = typeof content === "string" ? Buffer.from(content) : content;
    const size = sizeOf(body);
    const isSmall = size <= SMALL_BYTES;
    // The caller may reuse its buffer as soon as this returns.
    this.waiting.push({ key, body: isSmall ? Buffer.concat(piecesOf(body)) : body, options });
    this.waitingBytes += size;
    if (!isSmall || this.waiting.length >= BATCH.files || this.waitingBytes >= BATCH.bytes) await this.send();
  }

  async read(key: string, start?: number, end?: number): Promise<Uint8Array> {
    await this.flush();
    return this.session.out.read(key, { start, end });
  }

  async beginParts(key: string, options?: WriteOptions): Promise<Upload> {
    this.checkKey(key);
    return partsOf(this.session.out).begin(key, options);
  }

  writePart(upload: Upload, part: Part): Promise<string> {
    return partsOf(this.session.out).write(upload, part);
  }

  async endParts(upload: Upload, receipts: readonly string[], size: number, head: Uint8Array): Promise<void> {
    const { out, run } = this.session;
    const [key, , checksum] = describeFile(upload.key, head);
    await checkClaim(out, run);
    this.pages.push(await addToJournal(out, run.attempt, [[key, size, checksum]]));
    if (await partsOf(out).end(upload, receipts)) return;
    // An earlier try of this task may have ended it.
    if ((await out.stat(key))?.size === size) return;
    throw new InputError(run.out, `the finished parts of ${key} were lost. Run the command again to start afresh.`);
  }

  async flush(): Promise<void> {
    await this.send();
    await this.queue.flush();
  }

  private checkKey(key: string): void {
    this.isDeclared ??= matcher(this.claim.names);
    if (!this.isDeclared(key))
      throw new Error(`${key} is not among the command's outputs, or the stage lacks writesOutput`);
    if (this.isForeign(key)) throw foreignFileError(this.session.run.out, key);
  }

  private async send(): Promise<void> {
    const { out, run } = this.session;
    const batch = this.waiting;
    if (batch.length === 0) return;
    this.waiting = [];
    this.waitingBytes = 0;
    await this.keepClaim();
    const files = batch.map(({ key, body }) => describeFile(key, body));
    this.pages.push(await addToJournal(out, run.attempt, files));
    for (const { key, body, options } of batch) {
      await this.keepClaim();
      await this.queue.write(out, key, body, options);
    }
  }

  private async keepClaim(): Promise<void> {
    if (performance.now() - this.checkedAt <= CLAIM_CHECK_MS) return;
    await checkClaim(this.session.out, this.session.run);
    this.checkedAt = performance.now();
  }
}

function partsOf({ parts, url }: Store): Parts {
  if (!parts) throw new Error(`${url} takes no file in parts`);
  return parts;
}

export function foreignFileError(out: string, key: string): InputError {
  return new InputError(
    out,
    `holds ${key}, which Sheaf did not write and will not replace. Move it, or choose another --out.`,
  );
}
