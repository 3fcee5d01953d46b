/** A run whose history would outgrow one execution is carried by a chain of them: `NAME`, `NAME-part2`, `NAME-part3`… */
import type { Execution } from "./protocol.ts";
import type { Settings } from "./settings.ts";

/** History events, each with room for the Choice states that may follow. */
export const EVENTS = { task: 5 + 4, map: 6, retry: 3 };

export function executionArn(stateMachineArn: string, name: string): string {
  return `${stateMachineArn.replace(":stateMachine:", ":execution:")}:${name}`;
}

export function firstExecutionName(name: string): string {
  return name.replace(/-part\d+$/, "");
}

export function nextExecutionName(name: string): string {
  const [, chain = name, part = "1"] = /^(.*)-part(\d+)$/.exec(name) ?? [];
  return `${chain}-part${Number(part) + 1}`;
}

export function executionAfter(name: string, events: number, { historyLimit }: Settings): Execution {
  return { name, nextName: nextExecutionName(name), events, full: events >= historyLimit / 2 };
}
