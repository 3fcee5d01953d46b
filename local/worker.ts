/** A worker thread's entry point: the job's Lambda handler, answering as Lambda would. */
import { workerData } from "piscina";
import { createHandler, type Handler } from "../functions/runtime/handler.ts";
import type { Invocation } from "../functions/runtime/protocol.ts";
import { settingsFromEnvironment } from "../functions/runtime/settings.ts";
import type { StageTable } from "../functions/runtime/stage.ts";
import { openStoreAt } from "../lib/store/open.ts";
import { type Answer, answerOf } from "./answer.ts";
import type { WorkerData } from "./pool.ts";

const { job, endpoint }: WorkerData = workerData;
const handler: Promise<Handler> = import(`../functions/${job}/stages.ts`).then(({ stages }: { stages: StageTable }) =>
  createHandler(stages, { ...settingsFromEnvironment(), openStore: openStoreAt(endpoint) }),
);

export default async function invoke(event: Invocation): Promise<Answer> {
  return answerOf(await handler, event);
}
