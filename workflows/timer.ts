/**
 * Waits for `seconds`, and then hands `event` to the ingest function. A function that called itself again through a
 * queue would be stopped by Lambda's detection of loops.
 */
import { FUNCTION_VARIABLE } from "./builder/compile.ts";
import { INVOKE_LAMBDA, type StateMachine } from "./builder/language.ts";

export const timer: StateMachine = {
  StartAt: "Wait",
  States: {
    Wait: { Type: "Wait", SecondsPath: "$.seconds", Next: "Wake" },
    Wake: {
      Type: "Task",
      Resource: INVOKE_LAMBDA,
      Parameters: { FunctionName: `\${${FUNCTION_VARIABLE}}`, "Payload.$": "$.event" },
      Retry: [
        {
          ErrorEquals: ["States.ALL"],
          MaxAttempts: 10,
          IntervalSeconds: 2,
          BackoffRate: 2,
          MaxDelaySeconds: 300,
          JitterStrategy: "FULL",
        },
      ],
      End: true,
    },
  },
};
