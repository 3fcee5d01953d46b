import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";

/** No test can reach a real AWS endpoint or pick up real credentials. */
const env = {
  AWS_ENDPOINT_URL: "http://127.0.0.1:9",
  AWS_ACCESS_KEY_ID: "minioadmin",
  AWS_SECRET_ACCESS_KEY: "minioadmin",
  AWS_REGION: "us-east-1",
  AWS_EC2_METADATA_DISABLED: "true",
  CDK_DISABLE_CLI_TELEMETRY: "true",
  MINIO_UPDATE: "off",
};

/** These kill runs, damage files or save them in every way, many times over. They need no peer, but take minutes. */
const stress = [
  "faults/faults",
  "fit/read/fuzz",
  "runtime/record",
  "runtime/workflow",
  "terrain/update",
  "trust/ordinary-files",
  "trust/part-boundaries",
].map((name) => `test/${name}.test.ts`);

const unit = readdirSync("test", { recursive: true, encoding: "utf8" })
  .map((path) => `test/${path.replaceAll("\\", "/")}`)
  .filter((path) => path.endsWith(".test.ts") && !path.startsWith("test/conformance/") && !stress.includes(path));
/** These replace modules or methods, so each gets a process. The others share loaded and compiled code. */
const mocking = unit.filter((path) => /\bvi\./.test(readFileSync(path, "utf8")));
const unitSettings = { env, testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      { test: { ...unitSettings, name: "unit", include: unit, exclude: mocking, isolate: false } },
      { test: { ...unitSettings, name: "unit-mocking", include: mocking } },
      { test: { ...unitSettings, name: "stress", include: stress } },
      {
        test: {
          name: "conformance",
          env,
          include: ["test/conformance/**/*.test.ts"],
          expect: { poll: { timeout: 20_000 } },
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
