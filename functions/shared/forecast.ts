/**
 * What every planner forecasts with. A job gives each stage's counts and the time of its kernels, in the order of its
 * workflow. The store's speed, the cost of a task, and all that a shuffle takes are added here.
 */
import type { StageForecast } from "../runtime/command.ts";
import { SEALING_BYTES_PER_PIECE } from "../runtime/relay/pieces.ts";
import { expectedRelays, RELAYS_AT_ONCE, type ShuffleShape } from "../runtime/relay/plan.ts";
import { BASE_MEMORY_BYTES } from "../runtime/settings.ts";

export type { ShuffleShape };

/** A local disk behind the page cache. What S3 takes longer is added when the cloud is forecast. */
const STORE = { bytesPerSecond: 1e9, secondsPerRequest: 1e-4 };
const SECONDS_PER_TASK = 0.005;
/** Unless a stage says otherwise, its longest task takes this many times the mean. */
const USUAL_SKEW = 1.5;

/** Sums over a stage's tasks. What is left out is none. */
export interface Traffic {
  readonly reads?: number;
  readonly writes?: number;
  readonly bytesRead?: number;
  readonly bytesWritten?: number;
  /** Those of them that go to the output, and so cost storage. */
  readonly resultBytes?: number;
}

export interface StepWork extends Traffic {
  /** Of the job's own code, on one core of the machine in docs/performance.md. */
  readonly seconds?: number;
  /** By the largest task, on top of what Node itself needs. */
  readonly heldBytes?: number;
}

export interface Work extends StepWork {
  readonly tasks: number;
  /** The longest task over the mean. */
  readonly skew?: number;
  /** As the fan-out declares it. */
  readonly concurrency?: number;
  /** The shuffles that it writes and seals, and those that it reads. Their traffic is not in the other figures. */
  readonly sends?: readonly ShuffleShape[];
  readonly receives?: readonly ShuffleShape[];
}

/** Several pieces of one stage's work, done by the same tasks. */
export function addWork(...parts: readonly StepWork[]): Required<StepWork> {
  const sum = (figure: keyof StepWork): number => parts.reduce((total, part) => total + (part[figure] ?? 0), 0);
  return {
    seconds: sum("seconds"),
    heldBytes: sum("heldBytes"),
    reads: sum("reads"),
    writes: sum("writes"),
    bytesRead: sum("bytesRead"),
    bytesWritten: sum("bytesWritten"),
    resultBytes: sum("resultBytes"),
  };
}

export class Forecaster {
  constructor(
    /** The budget of a task. */
    readonly memoryBytes: number,
    private readonly byName = new Map<string, StageForecast>(),
    private readonly prefix = "",
    private readonly turns = 1,
  ) {}

  /** In the order that they were first named. A stage that is named again has more turns. */
  get stages(): StageForecast[] {
    return [...this.byName.values()];
  }

  /** For the stages of a flow that is included under `name`. */
  within(name: string): Forecaster {
    return new Forecaster(this.memoryBytes, this.byName, `${this.prefix}${name}.`, this.turns);
  }

  /** For the body of a loop whose turns are alike. Give the work of one turn. */
  repeated(turns: number): Forecaster {
    return new Forecaster(this.memoryBytes, this.byName, this.prefix, this.turns * turns);
  }

  step(name: string, work: StepWork = {}): void {
    this.add(name, "step", { ...work, tasks: 1 });
  }

  fanOut(name: string, work: Work): void {
    const { sends = [], receives = [] } = work;
    const sent = sends.map(({ mappers, bytes }) => ({ writes: mappers + 1, bytesWritten: bytes }));
    const received = receives.map((shape) => this.reading(shape));
    const sealingBytes = SEALING_BYTES_PER_PIECE * Math.max(0, ...sends.map(({ pieces }) => pieces));
    const heldBytes = Math.max(work.heldBytes ?? 0, sealingBytes);
    this.add(name, "fanOut", { ...work, ...addWork(work, ...sent, ...received), heldBytes });
    this.relay(name, sends);
  }

  private reading(shape: ShuffleShape): Traffic {
    const pieces = expectedRelays(shape, this.memoryBytes)?.piecesLeft ?? shape.pieces;
    return { reads: pieces + 2 * shape.reducers, bytesRead: shape.bytes };
  }

  private relay(stage: string, shapes: readonly ShuffleShape[]): void {
    let tasks = 0;
    let heldBytes = 0;
    const moves: Traffic[] = [];
    for (const shape of shapes) {
      const relays = expectedRelays(shape, this.memoryBytes);
      if (!relays) continue;
      const { bytes } = shape;
      tasks += relays.tasks;
      heldBytes = Math.max(heldBytes, (2 * bytes) / relays.tasks);
      moves.push({
        reads: relays.reads + 2 * relays.tasks,
        writes: relays.tasks,
        bytesRead: bytes,
        bytesWritten: bytes,
      });
    }
    if (tasks > 0)
      this.add(`${stage}.relay`, "fanOut", { ...addWork(...moves), tasks, heldBytes, concurrency: RELAYS_AT_ONCE });
  }

  private add(stage: string, kind: StageForecast["kind"], work: Work): void {
    if (this.turns === 0) return;
    const { tasks, skew = USUAL_SKEW } = work;
    const { seconds, heldBytes, reads, writes, bytesRead, bytesWritten, resultBytes } = addWork(work);
    const moving = (bytesRead + bytesWritten) / STORE.bytesPerSecond + (reads + writes) * STORE.secondsPerRequest;
    const working = seconds + moving;
    const longest = working * Math.min(1, skew / Math.max(1, tasks)) + SECONDS_PER_TASK;
    const name = this.prefix + stage;
    const before = this.byName.get(name);
    this.byName.set(name, {
      name,
      kind,
      concurrency: work.concurrency,
      turns: (before?.turns ?? 0) + this.turns,
      tasks: (before?.tasks ?? 0) + Math.round(this.turns * tasks),
      taskSeconds: (before?.taskSeconds ?? 0) + this.turns * (working + SECONDS_PER_TASK * Math.max(1, tasks)),
      longestTaskSeconds: Math.max(before?.longestTaskSeconds ?? 0, longest),
      peakMemoryBytes: Math.max(before?.peakMemoryBytes ?? 0, BASE_MEMORY_BYTES + heldBytes),
      reads: (before?.reads ?? 0) + this.turns * reads,
      writes: (before?.writes ?? 0) + this.turns * writes,
      bytesRead: (before?.bytesRead ?? 0) + this.turns * bytesRead,
      bytesWritten: (before?.bytesWritten ?? 0) + this.turns * bytesWritten,
      resultBytes: (before?.resultBytes ?? 0) + this.turns * resultBytes,
    });
  }
}
