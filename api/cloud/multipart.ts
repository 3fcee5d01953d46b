import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import { mapConcurrently } from "../../lib/concurrent.ts";
import type { Source } from "../../lib/source.ts";
import { S3Store } from "../../lib/store/s3.ts";

export const PART_BYTES = 16 * 2 ** 20;
const MOST_PARTS = 10_000;
const PARTS_AT_ONCE = 4;

const partBytesOf = (size: number): number => Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS));

export function partsOf(size: number): number {
  return Math.max(1, Math.ceil(size / partBytesOf(size)));
}

/** A store that also takes files too large to hold. */
export class UploadStore extends S3Store {
  /** Holds four parts in memory: 64 MiB for a file of up to 156 GiB. The object appears whole or not at all. */
  async upload(key: string, source: Source, onPart: () => void): Promise<void> {
    if (source.size <= PART_BYTES) {
      await this.write(key, await source.read(0, source.size));
      return onPart();
    }
    const send = <T>(request: () => Promise<T>): Promise<T> => this.retrying("write", key, request);
    const { UploadId } = await send(() => this.client.send(new CreateMultipartUploadCommand(this.locate(key))));
    const upload = { ...this.locate(key), UploadId };
    const partBytes = partBytesOf(source.size);
    const numbers = Array.from({ length: partsOf(source.size) }, (_, i) => i + 1);
    try {
      const Parts = await mapConcurrently(numbers, PARTS_AT_ONCE, async (PartNumber) => {
        const Body = await source.read((PartNumber - 1) * partBytes, PartNumber * partBytes);
        const { ETag } = await send(() => this.client.send(new UploadPartCommand({ ...upload, PartNumber, Body })));
        onPart();
        return { PartNumber, ETag };
      });
      await send(() => this.client.send(new CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts } })));
    } catch (error) {
      // If this fails too, the bucket's lifecycle rule removes the parts.
      await this.client.send(new AbortMultipartUploadCommand(upload)).catch(() => undefined);
      throw error;
    }
  }
}
