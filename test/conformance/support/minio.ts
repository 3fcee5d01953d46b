import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CreateBucketCommand } from "@aws-sdk/client-s3";
import { afterAll } from "vitest";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import { listAll } from "../../../lib/store/objects.ts";
import { openStoreAt } from "../../../lib/store/open.ts";
import { s3Client } from "../../../lib/store/s3-client.ts";
import { DUMMY_CREDENTIALS, startMinio } from "../../../local/emulator/minio.ts";
import { findPeer } from "./peers.ts";

const running = new Set();
afterAll(() => Promise.all([...running].map((stop) => stop())));

/** A MinIO server with no buckets. It is stopped and emptied after the test file. */
export async function startTestMinio(settings = {}) {
  const folder = mkdtempSync(join(tmpdir(), "sheaf-minio-"));
  const program = findPeer("minio");
  let server = await startMinio({ folder, program, ...settings });
  const stop = async () => {
    running.delete(stop);
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  };
  running.add(stop);
  const { endpoint } = server;
  const open = openStoreAt(endpoint);
  let buckets = 0;

  async function copy(from, to) {
    const [source, target] = await Promise.all([open(from), open(to)]);
    await mapConcurrently(await listAll(source, ""), 8, async ({ key }) => target.write(key, await source.read(key)));
    return to;
  }

  return {
    endpoint,
    /** The variables that point a process at this server. */
    env: { ...DUMMY_CREDENTIALS, AWS_ENDPOINT_URL_S3: endpoint },
    open,
    stop,
    /** Kills the server and, after `meanwhile`, starts it again at the same address with the same data. */
    async restart(meanwhile) {
      await server.stop();
      await meanwhile();
      server = await startMinio({ folder, program, ...settings, port: Number(new URL(endpoint).port) });
    },
    /** Returns the bucket's name. */
    async makeBucket(name = `bucket-${++buckets}`) {
      await s3Client(endpoint).send(new CreateBucketCommand({ Bucket: name }));
      return name;
    },
    /** `(folder, "s3://bucket/prefix")`. Returns the second. */
    upload: copy,
    /** `("s3://bucket/prefix", folder)`. Returns the second. */
    download: copy,
  };
}
