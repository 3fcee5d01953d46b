/**
 * How a sealed shuffle gets its second level. The builder's `.shuffle` marks a stage as one that seals, and follows it
 * with a loop over the relay stage. The state that drives this loop is set here, so no job knows of it.
 */
import type { StageCall } from "../protocol.ts";
import type { FanOut, StageTable, Task } from "../stage.ts";

export interface RelayState {
  readonly needsRelay: boolean;
  /** The names of the shuffles. */
  readonly toRelay: readonly string[];
}

interface Sealer {
  /** Asks for the second level of this shuffle before the next stage. */
  relay(shuffle: string): void;
}

type AnyFanOut = FanOut<object, object, unknown, unknown, object>;

export function canRelay(task: Task<unknown>): task is Task<unknown> & Sealer {
  return "relay" in task;
}

/** The code that a state calls: one of the job's stages, or the relay. */
export async function loadStage(stages: StageTable, { stage, role }: Omit<StageCall, "name">): Promise<object> {
  if (role === "relays") return (await import("./stage.ts")).default;
  const code = (await stages[stage]()).default;
  return role === "seals" ? sealing(code as AnyFanOut) : code;
}

function sealing(stage: AnyFanOut): AnyFanOut {
  return {
    ...stage,
    async gather(results, state, task): Promise<RelayState> {
      const toRelay: string[] = [];
      const sealer: Sealer = { relay: (shuffle) => void toRelay.push(shuffle) };
      const given = await stage.gather(results, state, { ...task, ...sealer });
      return { ...given, needsRelay: toRelay.length > 0, toRelay };
    },
  };
}
