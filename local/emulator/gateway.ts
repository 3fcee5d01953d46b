/** One address for all of AWS: it answers for Step Functions, EventBridge and CloudFormation, and passes the rest to MinIO. */

import { type IncomingMessage, type ServerResponse, request as send } from "node:http";
import { pipeline } from "node:stream";
import { json, text } from "node:stream/consumers";
import { DEFAULT_STACK_NAME, DEPLOYMENT_OUTPUT, type Deployment } from "../../functions/runtime/deployment.ts";
import { eventBus } from "./events.ts";
import { type Listener, sendJson } from "./http.ts";
import { ServiceError, type StepFunctions } from "./step-functions.ts";

export function gateway(
  deployment: Deployment,
  stepFunctions: StepFunctions,
  s3Endpoint: string,
  onEvent: (event: object) => void,
): Listener {
  return async (request, response) => {
    // A signature names the service that it is for.
    const service = /\/([\w-]+)\/aws4_request/.exec(request.headers.authorization ?? "")?.[1];
    if (service === "states") await callStepFunctions(request, response, stepFunctions);
    else if (service === "events") await eventBus(onEvent)(request, response);
    else if (service === "cloudformation")
      describeStack(new URLSearchParams(await text(request)), response, deployment);
    else forward(request, response, s3Endpoint);
  };
}

async function callStepFunctions(
  request: IncomingMessage,
  response: ServerResponse,
  stepFunctions: StepFunctions,
): Promise<void> {
  const action = String(request.headers["x-amz-target"]).replace(/^.*\./, "");
  const headers = { "content-type": "application/x-amz-json-1.0" };
  try {
    sendJson(response, 200, stepFunctions.call(action, (await json(request)) as Record<string, string>), headers);
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    sendJson(response, 400, { __type: error.name, message: error.message }, headers);
  }
}

const element = (name: string, ...children: string[]): string => `<${name}>${children.join("")}</${name}>`;
const field = (name: string, value: string): string =>
  element(name, value.replaceAll("&", "&amp;").replaceAll("<", "&lt;"));

function describeStack(query: URLSearchParams, response: ServerResponse, deployment: Deployment): void {
  const answer = (status: number, xml: string): void =>
    void response.writeHead(status, { "content-type": "text/xml" }).end(xml);
  const refuse = (code: string, message: string): void =>
    answer(400, element("ErrorResponse", element("Error", field("Code", code), field("Message", message))));
  const [action, name] = [query.get("Action"), query.get("StackName") ?? DEFAULT_STACK_NAME];
  if (action !== "DescribeStacks") refuse("InvalidAction", `Sheaf's emulator has no ${action}.`);
  else if (name !== DEFAULT_STACK_NAME) refuse("ValidationError", `Stack with id ${name} does not exist`);
  else {
    const output = element(
      "member",
      field("OutputKey", DEPLOYMENT_OUTPUT),
      field("OutputValue", JSON.stringify(deployment)),
    );
    const stack = element(
      "member",
      field("StackName", name),
      field("StackStatus", "CREATE_COMPLETE"),
      element("Outputs", output),
    );
    answer(200, element("DescribeStacksResponse", element("DescribeStacksResult", element("Stacks", stack))));
  }
}

/** The path and the Host header go on as they came, since the signature covers them. */
function forward(request: IncomingMessage, response: ServerResponse, endpoint: string): void {
  const { method, url: path, headers } = request;
  const onward = send(endpoint, { method, path, headers }, (answer) => {
    pipeline(answer, response.writeHead(answer.statusCode ?? 502, answer.rawHeaders), () => undefined);
  });
  // MinIO may answer and hang up before it has read a refused upload, and that answer must still go through.
  onward.on("error", () => response.headersSent || response.destroy());
  response.on("close", () => response.writableFinished || onward.destroy());
  request.pipe(onward);
}
