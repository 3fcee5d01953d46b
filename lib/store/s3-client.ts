import { S3Client } from "@aws-sdk/client-s3";

const clients = new Map<string | undefined, S3Client>();

/** One client per endpoint and thread, so that connections are reused. */
export function s3Client(endpoint?: string): S3Client {
  const client = clients.get(endpoint) ?? createClient(endpoint);
  clients.set(endpoint, client);
  return client;
}

function createClient(endpoint: string | undefined): S3Client {
  const { env } = process;
  // The SDK is bundled at a version that supports Node 20.
  env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const isCustom = Boolean(endpoint ?? env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL);
  return new S3Client({
    endpoint,
    forcePathStyle: isCustom,
    // Any region will do for a start: a bucket that lies elsewhere redirects.
    region: env.AWS_REGION ?? env.AWS_DEFAULT_REGION ?? "us-east-1",
    followRegionRedirects: !isCustom,
    // The store retries, because the SDK does not when a body breaks off.
    maxAttempts: 1,
    // Requests are signed over their SHA-256 already, and the SDK's CRC32 is slow on Node 20.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
  });
}
