import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { PART_BYTES, UploadStore } from "../../api/cloud/multipart.ts";
import { memorySource } from "../../lib/source.ts";
import { openStore } from "../../lib/store/open.ts";
import { temporaryFolder } from "../support/files.ts";
import { serve } from "../support/sources.ts";

const KEYS = "aws_access_key_id = dummy\naws_secret_access_key = dummy";

/** A bucket on loopback, reached with this profile and nothing else of the machine's. */
async function bucketWith(profile, before) {
  vi.stubEnv("AWS_PROFILE", "test");
  vi.stubEnv("AWS_CONFIG_FILE", join(temporaryFolder({ config: `[profile test]\n${profile}\n` }), "config"));
  const { url } = await serve({ "data/a": "abc" }, { before });
  return { url, store: await openStore("s3://data", { endpoint: url }) };
}
const refuse = (response, status, code) => response.writeHead(status).end(`<Error><Code>${code}</Code></Error>`);

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) vi.stubEnv(name, undefined);
  vi.stubEnv("AWS_EC2_METADATA_DISABLED", "true");
  vi.stubEnv("AWS_SHARED_CREDENTIALS_FILE", join(temporaryFolder(), "none"));
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

test("requests are signed for the profile's region", async () => {
  const signatures = [];
  const { store } = await bucketWith(
    `region = eu-south-1\n${KEYS}`,
    (_, { headers }) => void signatures.push(headers.authorization),
  );
  await store.read("a");
  expect(signatures).toEqual([expect.stringContaining("/eu-south-1/s3/")]);
});

test("with no credentials a public object is read unsigned, and all else names the cause", async () => {
  const before = (path, { headers }, response) =>
    (headers.authorization !== undefined || path !== "data/a") && refuse(response, 403, "AccessDenied");
  const { store } = await bucketWith("", before);
  expect([...(await store.read("a", { start: 1 }))]).toEqual([98, 99]);
  await expect(store.read("b")).rejects.toThrow("no AWS credentials were found");
  await expect(store.write("a", new Uint8Array(1))).rejects.toThrow("no AWS credentials were found");
});

test("a write outlasts more SlowDowns than the SDK bears, and is accepted once", async () => {
  const counts = { refused: 0, accepted: 0 };
  const { store } = await bucketWith(KEYS, (_path, _request, response) => {
    if (counts.refused === 15) return response.end(void counts.accepted++);
    counts.refused++;
    return refuse(response, 503, "SlowDown");
  });
  vi.useFakeTimers({ toFake: ["setTimeout", "Date"] });
  const clock = setInterval(() => vi.advanceTimersByTime(500), 2);
  await store.write("a", new Uint8Array(1)).finally(() => clearInterval(clock));
  expect(counts).toEqual({ refused: 15, accepted: 1 });
});

test("a body that breaks off is asked for again", async () => {
  let isFirst = true;
  const { store } = await bucketWith(KEYS, (_path, request, response) => {
    if (!isFirst) return false;
    isFirst = false;
    response.writeHead(200, { "Content-Length": 3 }).write("a", () => request.socket.destroy());
    return true;
  });
  expect(await store.read("a")).toHaveLength(3);
});

test.each([0, PART_BYTES + 5])("an upload of %i bytes arrives whole", async (size) => {
  const parts = [];
  const { url } = await bucketWith(KEYS, (_path, request, response) => {
    const number = Number(/partNumber=(\d+)/.exec(request.url)?.[1] ?? 1);
    return request.toArray().then((chunks) => {
      if (request.method === "PUT") parts[number - 1] = Buffer.concat(chunks);
      response.writeHead(200, { ETag: "x" }).end(request.method === "PUT" ? "" : "<R><UploadId>1</UploadId></R>");
    });
  });
  const bytes = randomBytes(size);
  const onPart = vi.fn();
  await new UploadStore("s3://data", url).upload("b", memorySource("b", bytes), onPart);
  expect([Buffer.concat(parts).equals(bytes), onPart.mock.calls.length]).toEqual([true, parts.length]);
});
