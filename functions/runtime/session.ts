import { readJson } from "../../lib/store/objects.ts";
import type { OpenStore } from "../../lib/store/open.ts";
import type { Store } from "../../lib/store/store.ts";
import { scratchKeys, scratchPrefix } from "./layout.ts";
import type { RunRef } from "./protocol.ts";
import type { InputLists, ResolvedRequest } from "./request.ts";
import { withCopies } from "./unpack.ts";
import { Meter } from "./usage.ts";

/** What every task is told of its run. */
export interface Brief {
  readonly command: string;
  readonly options: object;
  /** As the result has them. */
  readonly storedOptions: object;
  readonly memoryBytes: number;
  readonly inCloud: boolean;
}

/** What the result needs in order to name the inputs. */
export type Naming = Pick<ResolvedRequest, "skipped" | "renames" | "warnings">;

/** One invocation's view of a run: its stores, with all use of them measured. */
export interface Session {
  readonly run: RunRef;
  readonly meter: Meter;
  readonly out: Store;
  /** The run's own scratch. */
  readonly scratch: Store;
  open(url: string): Promise<Store>;
  brief(): Promise<Brief>;
  inputs(): Promise<InputLists>;
  naming(): Promise<Naming>;
}

/** A warm function keeps what it read for the execution that it served last. */
let warm: { readonly id: string; brief?: Brief; inputs?: InputLists; naming?: Naming } = { id: "" };

export async function openSession(run: RunRef, execution: string, openStore: OpenStore): Promise<Session> {
  const meter = new Meter();
  const temporaryPrefix = scratchPrefix(run);
  const out = meter.watch(await openStore(run.out, { temporaryPrefix }));
  const scratch = meter.watch(await openStore(run.scratch, { temporaryPrefix }), temporaryPrefix);
  const id = `${scratch.url} ${execution}`;
  if (warm.id !== id) warm = { id };
  const kept = warm;
  return {
    run,
    meter,
    out,
    scratch,
    open: async (url) => meter.watch(await openStore(url, { webPlaces: run.webPlaces })),
    brief: async () => (kept.brief ??= await readJson<Brief>(scratch, scratchKeys.brief)),
    inputs: async () => (kept.inputs ??= await withCopies(await readJson(scratch, scratchKeys.inputs), scratch)),
    naming: async () => (kept.naming ??= await readJson<Naming>(scratch, scratchKeys.naming)),
  };
}
