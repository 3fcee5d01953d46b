import type { Progress } from "../functions/runtime/progress.ts";
import { printable, printError } from "./terminal.ts";

export interface Display {
  update(progress: Progress): void;
  notice(message: string): void;
  close(): void;
}

type TurnLabel = (progress: Progress) => string;

const LINE_EVERY_MS = 5000;

/** On stderr: a bar for each stage on a terminal, and plain lines otherwise. Turns cannot be counted if `isSampled`. */
export function openDisplay(isSampled: boolean): Promise<Display> | Display {
  const turnOf = isSampled ? () => "" : turnCounter();
  return process.stderr.isTTY ? bars(turnOf) : lines(turnOf);
}

/** Counts how often each stage has begun, which in a loop is its turn. */
function turnCounter(): TurnLabel {
  const stages = new Map<string, { turn: number; done: number }>();
  return ({ stage, done }) => {
    const before = stages.get(stage) ?? { turn: 0, done: Infinity };
    const turn = before.turn + (done < before.done ? 1 : 0);
    stages.set(stage, { turn, done });
    return turn > 1 ? `, turn ${turn}` : "";
  };
}

function lines(turnOf: TurnLabel): Display {
  const seen = new Set<string>();
  let printedAt = 0;
  return {
    update(progress) {
      const { stage, done, total } = progress;
      const turn = turnOf(progress);
      if (seen.has(stage) && performance.now() - printedAt < LINE_EVERY_MS) return;
      printError(`${stage}: ${done > 0 ? `${done} of ` : ""}${total} ${total === 1 ? "task" : "tasks"}${turn}`);
      seen.add(stage);
      printedAt = performance.now();
    },
    notice: printError,
    close: () => undefined,
  };
}

async function bars(turnOf: TurnLabel): Promise<Display> {
  const { MultiBar, Presets } = (await import("cli-progress")).default;
  const format = "{stage} {bar} {value}/{total}{turn}";
  // Line wrapping stays on, so that a killed run leaves the terminal as it found it.
  const all = new MultiBar(
    { format, stream: process.stderr, barsize: 30, linewrap: true, gracefulExit: false },
    Presets.shades_classic,
  );
  const byStage = new Map<string, ReturnType<typeof all.create>>();
  return {
    update(progress) {
      const { stage, done, total } = progress;
      const labels = { stage: stage.padEnd(20), turn: turnOf(progress) };
      const bar = byStage.get(stage) ?? all.create(total, done, labels);
      byStage.set(stage, bar);
      bar.setTotal(total);
      bar.update(done, labels);
    },
    notice: (message) => (byStage.size === 0 ? printError(message) : all.log(`${printable(message)}\n`)),
    close: () => (byStage.size === 0 ? undefined : all.stop()),
  };
}
