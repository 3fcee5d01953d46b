/** A principal's only way to AWS: a proxy that refuses, and reports, whatever its role does not allow. */
import { Agent, request as send } from "node:http";
import { buffer } from "node:stream/consumers";
import { sendJson, serve } from "../../../../local/emulator/http.ts";
import { bucketArnOf, permissionsFor, serviceOf } from "./policy.ts";

const agent = new Agent({ keepAlive: true });

/**
 * `admit(request, body)` gives the caller's role, `authorize(role, action, resource)` decides, `inspect(what, bytes)`
 * sees what is sent and what functions answer, and `services` has each one's endpoint.
 */
export function startGate({ admit, authorize, inspect, services }) {
  return serve(async (request, response) => {
    const body = await buffer(request);
    const service = serviceOf(request);
    const role = await admit(request, body);
    inspect(`${request.method} ${request.url}`, body);
    if (!permissionsFor(request, body).every(([action, resource]) => authorize(role, action, resource)))
      return deny(service, response);
    const answer = await forward(request, body, services[service]);
    const content = await buffer(answer);
    if (service === "lambda") inspect("a function's answer", content);
    // S3 tells that a key is missing only to those who may list the bucket.
    if (service === "s3" && answer.statusCode === 404 && !authorize(role, "s3:ListBucket", bucketArnOf(request)))
      return deny(service, response);
    response.writeHead(answer.statusCode, answer.rawHeaders).end(content);
  });
}

/** The path and the Host header go on as they came, since the signature covers them. */
function forward({ method, url: path, headers }, body, endpoint) {
  return new Promise((resolve, reject) => {
    const { expect, ...rest } = headers;
    send(endpoint, { method, path, headers: rest, agent }, resolve).on("error", reject).end(body);
  });
}

function deny(service, response) {
  const error = "<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>";
  if (service === "s3") response.writeHead(403).end(error);
  else if (service === "cloudformation") response.writeHead(403).end(`<ErrorResponse>${error}</ErrorResponse>`);
  else {
    const headers = { "x-amzn-ErrorType": "AccessDeniedException", "x-amzn-RequestId": "denied" };
    sendJson(response, 403, { message: "Access Denied" }, headers);
  }
}
