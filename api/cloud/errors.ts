import { InputError, messageOf, RunError } from "../../lib/errors.ts";

const DENIED = /AccessDenied|ExpiredToken|InvalidClientTokenId|Signature|UnrecognizedClient/;

/** Puts an SDK error into words. A server's own message is left out, since it may quote the access key. */
export function explainAws(error: unknown, attempt: string): Error {
  if (error instanceof InputError || error instanceof RunError) return error;
  const { name, code, $metadata } = error as NodeJS.ErrnoException & { $metadata?: { httpStatusCode?: number } };
  const status = $metadata?.httpStatusCode;
  if (name === "CredentialsProviderError") {
    return new RunError(
      `${attempt}: no AWS credentials were found. Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.`,
    );
  }
  if (messageOf(error) === "Region is missing")
    return new InputError(attempt, "no AWS region is set. Set AWS_REGION, or give the profile a region.");
  if (status === 401 || status === 403 || DENIED.test(name)) {
    return new RunError(
      `${attempt}: access is denied (${name}). Check the credentials, and that they have what the construct's grantRun gives.`,
    );
  }
  const cause = status ? `${status} ${name}` : messageOf(error) || code;
  return new RunError(`${attempt}: ${cause}. Check the connection and the endpoint, and run again.`);
}
