import { Readable } from "node:stream";
import { Upload } from "@aws-sdk/lib-storage";
import type { Source } from "../../lib/source.ts";
import { S3Store } from "../../lib/store/s3.ts";

export const PART_BYTES = 16 * 2 ** 20;
const MOST_PARTS = 10_000;

const partBytesOf = (size: number): number => Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS));

export function partsOf(size: number): number {
  return Math.max(1, Math.ceil(size / partBytesOf(size)));
}

/** A store that also takes files too large to hold. */
export class UploadStore extends S3Store {
  /** Sends four parts at once. The object appears whole or not at all. `onPart` may throw, to stop it. */
  async upload(key: string, source: Source, onPart: () => void): Promise<void> {
    const partSize = partBytesOf(source.size);
    async function* parts(): AsyncGenerator<Uint8Array> {
      for (let part = 0; part < partsOf(source.size); part++) {
        yield await source.read(part * partSize, (part + 1) * partSize);
        onPart();
      }
    }
    const params = { ...this.locate(key), Body: Readable.from(parts(), { highWaterMark: 0 }) };
    await new Upload({ client: this.client, params, partSize }).done().catch((error: Error) => {
      throw error.name === "AbortError" ? error : this.explain(error, `Cannot write ${this.url}/${key}`);
    });
  }
}
