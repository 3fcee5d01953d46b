/** What IAM would ask of a request, after AWS's Service Authorization Reference, and whether a role has it. */
import { EVENT_BUS, stackArn } from "./template.ts";

const XML_ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const fromXml = (text) => text.replace(/&(\w+);/g, (_, name) => XML_ENTITIES[name]);

/** A signature names the service that it is for. */
export function serviceOf({ headers }) {
  return /\/([\w-]+)\/aws4_request/.exec(headers.authorization ?? "")?.[1];
}

/** `[action, resource]` pairs. A request that is not known here needs an action that no policy has. */
export function permissionsFor(request, body) {
  const service = serviceOf(request);
  if (service === "s3") return forS3(request, body);
  if (service === "lambda") return [["lambda:InvokeFunction", decodeURIComponent(request.url.split("/")[3])]];
  if (service === "events") return [[`events:${request.headers["x-amz-target"].split(".")[1]}`, EVENT_BUS]];
  if (service === "states") {
    const { stateMachineArn, executionArn } = JSON.parse(body);
    return [[`states:${request.headers["x-amz-target"].split(".")[1]}`, stateMachineArn ?? executionArn]];
  }
  const form = new URLSearchParams(String(body));
  return [[`${service}:${form.get("Action")}`, stackArn(form.get("StackName"))]];
}

export function bucketArnOf({ url }) {
  return `arn:aws:s3:::${url.split(/[/?]/)[1]}`;
}

function forS3(request, body) {
  const { method, url, headers } = request;
  const [path, search] = url.split("?");
  const query = new URLSearchParams(search);
  const bucket = bucketArnOf(request);
  const key = decodeURIComponent(path.split("/").slice(2).join("/"));
  const unknown = [[`s3:unknown ${method} ${url}`, bucket]];
  if (key === "") {
    if (method === "HEAD" || (method === "GET" && query.has("list-type"))) return [["s3:ListBucket", bucket]];
    if (!query.has("delete")) return unknown;
    const keys = [...String(body).matchAll(/<Key>(.*?)<\/Key>/gs)];
    return keys.map(([, name]) => ["s3:DeleteObject", `${bucket}/${fromXml(name)}`]);
  }
  const isPlain = [...query.keys()].every((name) => ["x-id", "uploads", "uploadId", "partNumber"].includes(name));
  if (!isPlain || headers["x-amz-copy-source"]) return unknown;
  const write = headers["if-match"] ? ["PutObject", "GetObject"] : ["PutObject"];
  const actions = query.has("uploadId")
    ? { PUT: write, POST: write, GET: ["ListMultipartUploadParts"], DELETE: ["AbortMultipartUpload"] }
    : { PUT: write, POST: write, GET: ["GetObject"], HEAD: ["GetObject"], DELETE: ["DeleteObject"] };
  return actions[method].map((action) => [`s3:${action}`, `${bucket}/${key}`]);
}

function matcherOf(patterns) {
  const sources = [patterns].flat().map((pattern) =>
    pattern
      .replace(/[.+^${}()|[\]\\]/g, "\\$&")
      .replaceAll("?", ".")
      .replaceAll("*", ".*"),
  );
  return new RegExp(`^(${sources.join("|")})$`, "s");
}

/** Returns `(role, action, resource) => boolean`. It refuses statements whose meaning it would get wrong. */
export function evaluatorOf(statements) {
  const rules = statements.map(({ role, Effect, Action, Resource, Sid, ...rest }) => {
    if (Effect !== "Allow" || Object.keys(rest).length > 0)
      throw new Error(`The tests cannot evaluate ${JSON.stringify({ Effect, ...rest })}`);
    return { role, action: matcherOf(Action), resource: matcherOf(Resource) };
  });
  return (role, action, resource) =>
    rules.some((rule) => rule.role === role && rule.action.test(action) && rule.resource.test(resource));
}
