/** Measures a task: its time, its requests and its memory. */
import { type Store, sizeOf } from "../../lib/store/store.ts";
import type { StageRecord } from "./result.ts";

export type Usage = Omit<StageRecord, "name">;

/** Sampling the resident size costs a system call, so requests that follow closely share one. */
const SAMPLE_MILLISECONDS = 10;

export class Meter {
  private started = performance.now();
  private readonly highWaterAtStart = highWaterMark();
  private bytesRead = 0;
  private bytesWritten = 0;
  private requests = 0;
  private writes = 0;
  private peak = 0;
  private sampledAt = performance.now();

  /** The objects under `prefix`, as a store whose use is counted. */
  watch(store: Store, prefix = ""): Store {
    const { parts } = store;
    return {
      url: prefix === "" ? store.url : `${store.url}/${prefix.slice(0, -1)}`,
      read: async (key, options) => {
        const bytes = await this.count(store.read(prefix + key, options));
        this.bytesRead += bytes.length;
        return bytes;
      },
      stat: async (key) => {
        const entry = await this.count(store.stat(prefix + key));
        return entry && { ...entry, key };
      },
      write: (key, body, options) => this.count(store.write(prefix + key, body, options), sizeOf(body)),
      create: (key, body) => this.count(store.create(prefix + key, body), body.length),
      list: async (under, options) => {
        const { entries, next } = await this.count(store.list(prefix + under, options), 0);
        return { entries: entries.map((entry) => ({ ...entry, key: entry.key.slice(prefix.length) })), next };
      },
      delete: async (keys) => {
        if (keys.length > 0) await this.count(store.delete(keys.map((key) => prefix + key)));
      },
      parts: parts && {
        begin: (key, options) => this.count(parts.begin(prefix + key, options)),
        write: (upload, part) => this.count(parts.write(upload, part), part.bytes.length),
        end: (upload, receipts) => this.count(parts.end(upload, receipts)),
      },
      freeBytes: () => store.freeBytes(),
    };
  }

  /** What has been used since the last call. */
  lap(tasks: number): Usage {
    // No timer fires inside a kernel, but a peak there shows in the process's high-water mark if it set a new one.
    const highWater = highWaterMark();
    const usage = {
      tasks,
      taskSeconds: (performance.now() - this.started) / 1000,
      bytesRead: this.bytesRead,
      bytesWritten: this.bytesWritten,
      requests: this.requests,
      writes: this.writes,
      peakMemoryBytes: Math.max(
        this.peak,
        process.memoryUsage.rss(),
        highWater > this.highWaterAtStart ? highWater : 0,
      ),
    };
    this.started = performance.now();
    this.bytesRead = this.bytesWritten = this.requests = this.writes = 0;
    return usage;
  }

  private count<T>(request: Promise<T>, bytesWritten?: number): Promise<T> {
    this.requests++;
    if (performance.now() - this.sampledAt > SAMPLE_MILLISECONDS) {
      this.peak = Math.max(this.peak, process.memoryUsage.rss());
      this.sampledAt = performance.now();
    }
    this.bytesWritten += bytesWritten ?? 0;
    if (bytesWritten !== undefined) this.writes++;
    return request;
  }
}

function highWaterMark(): number {
  return process.resourceUsage().maxRSS * 1024;
}

export function addUsage(a: Usage, b: Usage): Usage {
  return {
    tasks: a.tasks + b.tasks,
    taskSeconds: Math.round((a.taskSeconds + b.taskSeconds) * 1e6) / 1e6,
    bytesRead: a.bytesRead + b.bytesRead,
    bytesWritten: a.bytesWritten + b.bytesWritten,
    requests: a.requests + b.requests,
    writes: (a.writes ?? 0) + (b.writes ?? 0),
    peakMemoryBytes: Math.max(a.peakMemoryBytes, b.peakMemoryBytes),
  };
}

export const NO_USAGE: Usage = {
  tasks: 0,
  taskSeconds: 0,
  bytesRead: 0,
  bytesWritten: 0,
  requests: 0,
  peakMemoryBytes: 0,
};

/** One entry per name, in the order in which the stages first ran. */
export function addToStage(stages: readonly StageRecord[], name: string, usage: Usage): StageRecord[] {
  const all = stages.some((stage) => stage.name === name) ? stages : [...stages, { name, ...NO_USAGE }];
  return all.map((stage) => (stage.name === name ? { name, ...addUsage(stage, usage) } : stage));
}
