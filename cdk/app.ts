/** The ready app: one stack that holds a `Sheaf`, with its props taken from `--context NAME=VALUE`. */
import { App, Size, Stack } from "aws-cdk-lib";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { DEFAULT_STACK_NAME } from "../functions/runtime/deployment.ts";
import { InputError, messageOf } from "../lib/errors.ts";
import { isWeb, parseS3 } from "../lib/store/url.ts";
import { type Place, Sheaf, type SheafProps } from "./index.ts";

const app = new App();

function text(name: string): string | undefined {
  return app.node.tryGetContext(name)?.toString();
}

function wholeNumber(name: string): number | undefined {
  const value = text(name);
  if (value === undefined) return undefined;
  if (/^\d+$/.test(value)) return Number(value);
  throw new InputError(name, `must be a whole number, not "${value}".`);
}

function list(name: string): string[] | undefined {
  return text(name)
    ?.trim()
    .split(/\s*,\s*/);
}

function placeOf(stack: Stack, id: string, url: string): Place {
  const { bucket, key } = parseS3(url);
  return { bucket: Bucket.fromBucketName(stack, id, bucket), prefix: key.replace(/[^/]$/, "$&/") };
}

/** An object in cdk.json, or JSON text on the command line. */
function triggers(): SheafProps["triggers"] {
  const given = app.node.tryGetContext("triggers");
  try {
    const table = typeof given === "string" ? JSON.parse(given) : given;
    if (table === undefined || table?.constructor === Object) return table;
    throw new Error("it is not an object");
  } catch (error) {
    throw new InputError("triggers", `must be JSON such as {"dem/": {"job": "terrain"}} (${messageOf(error)}).`);
  }
}

try {
  const stack = new Stack(app, text("stack") ?? DEFAULT_STACK_NAME, {
    description: "Sheaf's jobs on Step Functions, Lambda and S3",
  });
  const bucket = text("bucket");
  const taskMemory = wholeNumber("taskMemory");
  new Sheaf(stack, "Sheaf", {
    bucket: bucket === undefined ? undefined : Bucket.fromBucketName(stack, "Bucket", bucket),
    readFrom: list("readFrom")?.map((url, i) => (isWeb(url) ? url : placeOf(stack, `readFrom${i}`, url))),
    writeTo: list("writeTo")?.map((url, i) => placeOf(stack, `writeTo${i}`, url)),
    taskMemory: taskMemory === undefined ? undefined : Size.mebibytes(taskMemory),
    maxConcurrency: wholeNumber("maxConcurrency"),
    maxRuns: wholeNumber("maxRuns"),
    maxCost: text("maxCost") === undefined ? undefined : Number(text("maxCost")),
    triggers: triggers(),
  });
  app.synth();
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exit(2);
}
