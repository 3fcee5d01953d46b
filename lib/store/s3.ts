import {
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import pRetry, { type RetryContext } from "p-retry";
import { InputError, messageOf, RunError, TransientError } from "../errors.ts";
import { collect, roomFor } from "./room.ts";
import { SDK_ATTEMPTS, s3Client, s3Reader } from "./s3-client.ts";
import {
  AccessError,
  type Body,
  ChangedError,
  type Entry,
  type ListOptions,
  MissingError,
  type Page,
  type Parts,
  type ReadOptions,
  type Store,
  type WriteOptions,
} from "./store.ts";
import { parseS3 } from "./url.ts";

/** Five minutes, a third of the time that a function has. */
const PATIENCE = { retries: Infinity, maxRetryTime: 300_000, minTimeout: 50, maxTimeout: 10_000, randomize: true };
const DELETE_BATCH = 1000;

/** A prefix of a bucket as a store. */
export class S3Store implements Store {
  protected readonly client: S3Client;
  private readonly bucket: string;
  private readonly prefix: string;

  constructor(
    readonly url: string,
    private readonly endpoint?: string,
  ) {
    const { bucket, key } = parseS3(url);
    this.client = s3Client(endpoint);
    this.bucket = bucket;
    this.prefix = key === "" ? "" : `${key}/`;
  }

  async read(key: string, { start = 0, end = Infinity, version, into }: ReadOptions = {}): Promise<Uint8Array> {
    // HTTP has no empty range, so one byte is asked for, which also checks the object and its version.
    if (end <= start) return (await this.read(key, { start, end: start + 1, version })).slice(0, 0);
    const Range = start === 0 && end === Infinity ? undefined : `bytes=${start}-${end === Infinity ? "" : end - 1}`;
    return this.retrying("read", key, async () => {
      try {
        const reader = await s3Reader(this.endpoint);
        const response = await reader.send(new GetObjectCommand({ ...this.locate(key), Range, IfMatch: version }));
        return await collect(response.Body as AsyncIterable<Uint8Array>, roomFor(response.ContentLength ?? 0, into));
      } catch (error) {
        if (statusOf(error) === 416) return new Uint8Array(0);
        if (statusOf(error) === 412) throw new ChangedError(this.url, key);
        throw (error as Error).name === "NoSuchKey" ? new MissingError(this.url, key) : error;
      }
    });
  }

  stat(key: string): Promise<Entry | undefined> {
    return this.retrying("read", key, async () => {
      try {
        const reader = await s3Reader(this.endpoint);
        const { ContentLength = 0, ETag = "" } = await reader.send(new HeadObjectCommand(this.locate(key)));
        return { key, size: ContentLength, version: ETag };
      } catch (error) {
        if (statusOf(error) === 404) return undefined;
        throw error;
      }
    });
  }

  async write(key: string, body: Body, options?: WriteOptions): Promise<void> {
    const Body = body instanceof Uint8Array ? body : Buffer.concat(body);
    const input = { ...this.locate(key), Body, ...headersOf(options) };
    await this.retrying("write", key, () => this.client.send(new PutObjectCommand(input)));
  }

  readonly parts: Parts = {
    begin: async (key, options) => {
      const command = new CreateMultipartUploadCommand({ ...this.locate(key), ...headersOf(options) });
      const { UploadId = "" } = await this.retrying("write", key, () => this.client.send(command));
      return { key, id: UploadId };
    },
    write: ({ key, id }, { index, bytes }) =>
      this.retrying("write", key, async () => {
        const input = { ...this.locate(key), UploadId: id, PartNumber: index + 1, Body: bytes };
        return (await this.client.send(new UploadPartCommand(input)).catch(unlessUploadIsGone))?.ETag ?? "";
      }),
    end: ({ key, id }, receipts) =>
      this.retrying("write", key, async () => {
        const Parts = receipts.map((ETag, index) => ({ ETag, PartNumber: index + 1 }));
        const input = { ...this.locate(key), UploadId: id, MultipartUpload: { Parts } };
        return (
          (await this.client.send(new CompleteMultipartUploadCommand(input)).catch(unlessUploadIsGone)) !== undefined
        );
      }),
  };

  create(key: string, body: Uint8Array): Promise<boolean> {
    return this.retrying("write", key, async () => {
      try {
        await this.client.send(new PutObjectCommand({ ...this.locate(key), Body: body, IfNoneMatch: "*" }));
        return true;
      } catch (error) {
        if (statusOf(error) === 412) return false;
        throw error;
      }
    });
  }

  async list(prefix: string, { page, shallow }: ListOptions = {}): Promise<Page> {
    const input = {
      Bucket: this.bucket,
      Prefix: this.prefix + prefix,
      ContinuationToken: page,
      Delimiter: shallow ? "/" : undefined,
    };
    const { Contents = [], NextContinuationToken } = await this.retrying("list", prefix, async () =>
      (await s3Reader(this.endpoint)).send(new ListObjectsV2Command(input)),
    );
    // The console's "Create folder" leaves an empty object whose key ends in a slash.
    const entries = Contents.filter(({ Key }) => !Key?.endsWith("/")).map(({ Key = "", Size = 0, ETag = "" }) => ({
      key: Key.slice(this.prefix.length),
      size: Size,
      version: ETag,
    }));
    return { entries, next: NextContinuationToken };
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (let first = 0; first < keys.length; first += DELETE_BATCH) {
      const Objects = keys.slice(first, first + DELETE_BATCH).map((key) => ({ Key: this.prefix + key }));
      await this.retrying("delete", keys[first], async () => {
        const { Errors = [] } = await this.client.send(
          new DeleteObjectsCommand({ Bucket: this.bucket, Delete: { Objects, Quiet: true } }),
        );
        // Keys that could not be deleted come back in a response with status 200.
        for (const { Code, Key, Message } of Errors) {
          if (Code === "AccessDenied") throw new AccessError(`Cannot delete s3://${this.bucket}/${Key}: ${Message}`);
          if (Code !== "NoSuchKey") throw new Error(`${Code} for ${Key}`);
        }
      });
    }
  }

  async freeBytes(): Promise<number> {
    return Infinity;
  }

  protected locate(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: this.prefix + key };
  }

  /**
   * The SDK repeats a request for some seconds. This adds what it does not: minutes of patience with `SlowDown`, and
   * another try after a body that broke off or a conflict. Either costs less than repeating the task.
   */
  private async retrying<T>(verb: string, key: string, request: () => Promise<T>): Promise<T> {
    const attempt = `Cannot ${verb} ${this.url}/${key}`;
    const shouldRetry = ({ error, attemptNumber }: RetryContext): boolean => {
      if (isThrottling(error)) return true;
      const attempts = (error as SdkError).$metadata?.attempts ?? 1;
      return this.explain(error, attempt) instanceof TransientError && attempts * attemptNumber < SDK_ATTEMPTS;
    };
    try {
      return await pRetry(request, { ...PATIENCE, shouldRetry });
    } catch (error) {
      const isUnsigned = statusOf(error) === 403 && (await s3Reader(this.endpoint)) !== this.client;
      throw isUnsigned ? noCredentials(attempt) : this.explain(error, attempt);
    }
  }

  protected explain(error: unknown, attempt: string): unknown {
    if (error instanceof MissingError || error instanceof ChangedError || error instanceof RunError) return error;
    if (error instanceof InputError) return error;
    const { name, code } = error as NodeJS.ErrnoException;
    const status = statusOf(error) ?? 0;
    if (name === "NoSuchBucket")
      return new InputError(`s3://${this.bucket}`, "there is no such bucket. Check the name and the endpoint.");
    if (name === "CredentialsProviderError") return noCredentials(attempt);
    // The server's own words are left out, since they may quote the access key.
    if (status === 401 || status === 403 || name === "ExpiredToken") {
      return new AccessError(
        `${attempt}: access is denied (${status} ${name}). Check the credentials and their permissions.`,
      );
    }
    const problem = `${attempt}: ${status ? `${status} ${name}` : messageOf(error) || code}.`;
    const isFinal = status >= 300 && status < 500 && ![408, 409, 429].includes(status) && name !== "RequestTimeout";
    return isFinal ? new RunError(problem) : new TransientError(problem);
  }
}

function headersOf({
  contentType,
  contentEncoding,
  cacheControl,
}: WriteOptions = {}): Record<string, string | undefined> {
  return { ContentType: contentType, ContentEncoding: contentEncoding, CacheControl: cacheControl };
}

function unlessUploadIsGone(error: Error): undefined {
  if (error.name !== "NoSuchUpload") throw error;
}

type SdkError = Error & { readonly $metadata?: { readonly httpStatusCode?: number; readonly attempts?: number } };

function statusOf(error: unknown): number | undefined {
  return (error as SdkError).$metadata?.httpStatusCode;
}

/** The answer to a `HEAD` has no body to name its error. */
function isThrottling(error: Error): boolean {
  return statusOf(error) === 429 || (statusOf(error) === 503 && error.name !== "ServiceUnavailable");
}

function noCredentials(attempt: string): AccessError {
  return new AccessError(
    `${attempt}: no AWS credentials were found. Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.`,
  );
}
