/** Serves function bundles behind Lambda's Invoke API. */
import { randomUUID } from "node:crypto";
import { type IncomingMessage, request as send } from "node:http";
import { text } from "node:stream/consumers";
import { messageOf } from "../../lib/errors.ts";
import type { Answer } from "../answer.ts";
import { type Listener, type Server, sendJson, serve } from "./http.ts";
import { type LambdaFunction, Sandboxes } from "./sandboxes.ts";

export interface LambdaSettings {
  /** By name. A caller may also give an ARN that ends in `:function:NAME`. */
  readonly functions: Readonly<Record<string, LambdaFunction>>;
  /** The most processes of one function. Further invocations wait. Default: 2. */
  readonly workers?: number;
  /** Default: a free one. */
  readonly port?: number;
  /** Sees each invocation first, and may have it throttled or its process killed. */
  intercept?(name: string, event: unknown): "throttle" | "crash" | undefined;
}

const INVOCATION = /^\/2015-03-31\/functions\/([^/]+)\/invocations/;

export async function startLambda({ functions, workers = 2, port, intercept }: LambdaSettings): Promise<Server> {
  const pools = new Map(Object.entries(functions).map(([name, code]) => [name, new Sandboxes(code, workers)]));
  const listener: Listener = async (request, response) => {
    const headers = { "x-amzn-RequestId": randomUUID() };
    const refuse = (status: number, type: string, message: string): void =>
      sendJson(response, status, { message }, { ...headers, "x-amzn-ErrorType": type });
    const name = decodeURIComponent(INVOCATION.exec(request.url ?? "")?.[1] ?? "").replace(/^arn:.*:function:/, "");
    const body = await text(request);
    const pool = pools.get(name);
    if (!pool) return refuse(404, "ResourceNotFoundException", `Function not found: ${name}`);
    const event: unknown = JSON.parse(body || "{}");
    const fault = intercept?.(name, event);
    if (fault === "throttle") return refuse(429, "TooManyRequestsException", "Rate Exceeded.");
    const answer = await pool.invoke(event, fault === "crash");
    if ("payload" in answer) sendJson(response, 200, answer.payload, headers);
    else sendJson(response, 200, answer, { ...headers, "X-Amz-Function-Error": "Unhandled" });
  };
  const server = await serve(listener, port);
  return {
    endpoint: server.endpoint,
    async stop() {
      await Promise.all([server.stop(), ...[...pools.values()].map((pool) => pool.stop())]);
    },
  };
}

/** Calls a function through the Invoke API. A refusal is named as Step Functions names it. */
export async function invokeFunction(endpoint: string, name: string, event: unknown): Promise<Answer> {
  const url = `${endpoint}/2015-03-31/functions/${encodeURIComponent(name)}/invocations`;
  // `fetch` gives up after five minutes, and a task may take fifteen.
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      send(url, { method: "POST" }, resolve).on("error", reject).end(JSON.stringify(event));
    });
    const body = JSON.parse(await text(response));
    if (response.statusCode === 200) return response.headers["x-amz-function-error"] ? body : { payload: body };
    const type = response.headers["x-amzn-errortype"] ?? "ServiceException";
    return { errorType: `Lambda.${type}`, errorMessage: body.message };
  } catch (error) {
    return { errorType: "Lambda.SdkClientException", errorMessage: messageOf(error) };
  }
}
