import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { sheaf, sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { startTestMinio } from "../support/minio.ts";
import { needing } from "../support/peers.ts";

const test = needing("minio");
const cwd = temporaryFolder({ "edges.csv": "source,target,weight\na,b,0.5\n" });

test("a result on S3 is listed and exported", async () => {
  const { env, makeBucket } = await startTestMinio();
  const out = `s3://${await makeBucket()}/routes`;
  await sheafJson(["apsp", "edges.csv", "--directed", "--out", out, "--workers", 1], { cwd, env });
  expect((await sheaf(["export", out], { cwd, env })).stdout).toMatch(/^vertices +table +index, id/m);
  const csvOf = async (name) => {
    await sheaf(["export", out, name, "--to", `${name}.csv`], { cwd, env });
    return readFileSync(join(cwd, `${name}.csv`), "utf8");
  };
  expect(await csvOf("vertices")).toBe('"index","id"\n0,"a"\n1,"b"\n');
  expect((await csvOf("distances")).match(/[^,\n]+$/gm)).toEqual(['"distances"', "0", "0.5", "inf", "0"]);
});
