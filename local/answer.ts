import type { Handler } from "../functions/runtime/handler.ts";
import type { Invocation } from "../functions/runtime/protocol.ts";

/** A function's answer as Lambda gives it. Failure is data, since an error loses its name between threads. */
export type Answer = { readonly payload: unknown } | { readonly errorType: string; readonly errorMessage: string };

export async function answerOf(handler: Handler, event: Invocation): Promise<Answer> {
  try {
    return { payload: await handler(event) };
  } catch (error) {
    return { errorType: (error as Error).name, errorMessage: (error as Error).message };
  }
}
