import { S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";

/** Of one request within the SDK: some seconds in all. */
export const SDK_ATTEMPTS = 6;

const clients = new Map<string | undefined, S3Client>();
const readers = new Map<string | undefined, Promise<S3Client>>();

/** One client per endpoint and thread, so that connections are reused and all requests share one sending rate. */
export function s3Client(endpoint?: string): S3Client {
  const client = clients.get(endpoint) ?? createClient(endpoint);
  clients.set(endpoint, client);
  return client;
}

/** The same or, if there are no credentials, one that sends unsigned requests, which a public bucket takes. */
export function s3Reader(endpoint?: string): Promise<S3Client> {
  const reader = readers.get(endpoint) ?? chooseReader(endpoint);
  readers.set(endpoint, reader);
  return reader;
}

async function chooseReader(endpoint: string | undefined): Promise<S3Client> {
  const signed = s3Client(endpoint);
  try {
    await signed.config.credentials();
    return signed;
  } catch {
    const credentials = { accessKeyId: "", secretAccessKey: "" };
    return createClient(endpoint, { credentials, signer: { sign: async (request) => request } });
  }
}

function createClient(endpoint: string | undefined, settings: S3ClientConfig = {}): S3Client {
  const { env } = process;
  // The SDK is bundled at a version that supports Node 20.
  env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const isCustom = Boolean(endpoint ?? env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL);
  // If the SDK's chain has no region, any will do for a start: a bucket that lies elsewhere redirects.
  const region = new S3Client().config.region().catch(() => "us-east-1");
  return new S3Client({
    endpoint,
    forcePathStyle: isCustom,
    region: () => region,
    followRegionRedirects: !isCustom,
    // After a `SlowDown`, this mode holds all of the client's requests to the rate that the bucket takes.
    retryMode: "adaptive",
    maxAttempts: SDK_ATTEMPTS,
    // Requests are signed over their SHA-256 already, and the SDK's CRC32 is slow on Node 20.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
    ...settings,
  });
}
