/** Writes one task's rows of `pairs/` and `routes/`, and keeps a few for the report. */
import { Growable } from "../../../lib/arrays.ts";
import type { Column } from "../../../lib/formats/parquet/write.ts";
import type { PairSink, Route } from "../../../lib/isomap/paths/pairs.ts";
import { LONGEST_LABEL, type PairRow, type RouteSteps, SHOWN_ROWS } from "../../../lib/isomap/paths/report.ts";
import type { Task } from "../../runtime/stage.ts";
import { openEnded, TableWriter, writePart } from "../../shared/tables.ts";
import type { ApspOptions } from "./options.ts";
import { type IdOf, idColumns } from "./tables.ts";

export interface PairsTally {
  pairs: number;
  routes: number;
  /** Lengths of paths between two vertices. */
  readonly sample: number[];
  readonly firstPairs: PairRow[];
  readonly firstRoutes: RouteSteps[];
}

const GROUP_ROWS = 2 ** 18;
const SHOWN_STEPS = 100;
/** Its multiples spread evenly between whole numbers, in step with no list of targets. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** A row group of either table. Only routes have steps and vertices. */
class Batch {
  readonly sources = new Growable(Uint32Array);
  readonly targets = new Growable(Uint32Array);
  readonly steps = new Growable(Uint32Array);
  readonly vertices = new Growable(Uint32Array);
  readonly lengths = new Growable(Float64Array);

  constructor(readonly name: "pairs" | "routes") {}

  add(source: number, target: number, length: number): void {
    this.sources.push(source);
    this.targets.push(target);
    this.lengths.push(length);
  }

  /** The columns are valid until the next `add`. */
  take(ids: ReturnType<typeof idColumns>): Column[] {
    const { sources, targets, steps, vertices, lengths } = this;
    const along: Column[] = [{ name: "step", type: "int64", values: steps.view() }, ids("vertex", vertices.view())];
    const columns: Column[] = [
      ids("source", sources.view()),
      ids("target", targets.view()),
      ...(this.name === "routes" ? along : []),
      { name: "distance", type: "float64", values: lengths.view() },
    ];
    for (const column of [sources, targets, steps, vertices, lengths]) column.length = 0;
    return columns;
  }
}

export class PairWriter implements PairSink {
  readonly wantsRoutes: boolean;
  private readonly wantsPairs: boolean;
  private readonly pairs = new Batch("pairs");
  private readonly routes = new Batch("routes");
  private readonly tables: TableWriter;
  private readonly ids: ReturnType<typeof idColumns>;
  private readonly tally: PairsTally = { pairs: 0, routes: 0, sample: [], firstPairs: [], firstRoutes: [] };

  /** `sampledShare` of the pairs go into the tally's sample. */
  constructor(
    { out, options }: Task<ApspOptions>,
    index: number,
    private readonly idOf: IdOf,
    vertices: number,
    private readonly sampledShare: number,
  ) {
    this.wantsPairs = options.compute.includes("pairs");
    this.wantsRoutes = options.compute.includes("routes");
    this.tables = new TableWriter(out, [index]);
    this.ids = idColumns(idOf, vertices);
  }

  get isFull(): boolean {
    return this.pairs.lengths.length + this.routes.lengths.length >= GROUP_ROWS;
  }

  add(source: number, target: number, length: number, route?: Route): void {
    if (route) this.addRoute(source, target, route);
    if (!this.wantsPairs) return;
    const { tally } = this;
    this.pairs.add(source, target, length);
    const turns = tally.pairs++ * GOLDEN_RATIO;
    if (turns - Math.floor(turns) < this.sampledShare && source !== target) tally.sample.push(length);
    if (tally.firstPairs.length === SHOWN_ROWS) return;
    tally.firstPairs.push({
      source: this.label(source),
      target: this.label(target),
      distance: length < Infinity ? length : null,
    });
  }

  async flush(): Promise<void> {
    for (const batch of [this.pairs, this.routes]) {
      if (batch.lengths.length > 0) await this.tables.add(openEnded(batch.name), batch.take(this.ids));
    }
  }

  async close(): Promise<PairsTally> {
    await this.flush();
    await this.tables.close();
    return this.tally;
  }

  private addRoute(source: number, target: number, { vertices, lengths }: Route): void {
    const { routes, tally } = this;
    for (let step = 0; step < vertices.length; step++) {
      routes.add(source, target, lengths[step]);
      routes.steps.push(step);
      routes.vertices.push(vertices[step]);
    }
    tally.routes++;
    if (tally.firstRoutes.length === SHOWN_ROWS || source === target) return;
    const stride = Math.ceil(vertices.length / SHOWN_STEPS);
    const shown = [...vertices.keys()].filter((step) => step % stride === 0 || step === vertices.length - 1);
    const steps = shown.map((step) => ({ step, vertex: this.label(vertices[step]), distance: lengths[step] }));
    tally.firstRoutes.push({ source: this.label(source), target: this.label(target), steps });
  }

  private label(vertex: number): string {
    return this.idOf(vertex).slice(0, LONGEST_LABEL);
  }
}

/** A table to which no task wrote still has its columns. */
export async function writeEmptyTables({ out, options }: Task<ApspOptions>, tally: PairsTally): Promise<void> {
  for (const name of ["pairs", "routes"] as const) {
    if (!options.compute.includes(name) || tally[name] > 0) continue;
    await writePart(out, openEnded(name), [0], new Batch(name).take(idColumns(String, 0)));
  }
}
