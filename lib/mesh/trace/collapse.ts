/** Collapses the gradient paths inside one partition into chains, so that only what crosses its border is left open. */
import { Growable } from "../../arrays.ts";
import type { Partition } from "../partition.ts";
import { NONE } from "../star/lower-star.ts";
import { ASCENT, CELL, ChainBuilder, type Chains, OPEN } from "./chains.ts";
import { type Field, STEP } from "./field.ts";
import { Paths } from "./paths.ts";
import { type Ends, HALO, SHORE } from "./slopes.ts";
import { Sums, ZERO } from "./sums.ts";

export interface Flow extends Ends {
  readonly roles: Uint8Array;
  readonly rank: Int32Array;
  /** For the Morse boundary. */
  readonly field: Field | undefined;
  readonly hasBasins: boolean;
}

/**
 * The rows are, in this order: the critical cells as `field` lists them; for basins, the vertices of the halo, each
 * leading to itself; and the simplices at which paths enter, unless they reach nothing.
 */
export function collapse(partition: Partition, flow: Flow): Chains {
  const rows = new Collapse(partition, flow);
  const { field, hasBasins } = flow;
  const paths = field && new Paths(partition, flow.rank, field, rows.sums, rows.nameCell);
  if (field && paths) rows.addCritical(field, paths);
  if (hasBasins) rows.addVertices(HALO);
  rows.addVertices(SHORE);
  if (field && paths) rows.addEntries(field, paths);
  return rows.finish();
}

class Collapse {
  readonly sums = new Sums();
  private readonly builder = new ChainBuilder();
  private readonly cell = new Float64Array(CELL.width);
  /** Two for each row: its head and its sum. */
  private readonly rows = new Growable(Int32Array);

  constructor(
    private readonly partition: Partition,
    private readonly flow: Flow,
  ) {}

  readonly nameCell = (kind: number, a: number, b = NONE, c = NONE, d = NONE): number => {
    const { cell } = this;
    const { ids, owners, values } = this.partition;
    cell[CELL.kind] = kind;
    cell[CELL.top] = ids[a];
    cell[CELL.top + 1] = b === NONE ? NONE : ids[b];
    cell[CELL.top + 2] = c === NONE ? NONE : ids[c];
    cell[CELL.top + 3] = d === NONE ? NONE : ids[d];
    cell[CELL.home] = owners[a];
    cell[CELL.value] = values[a];
    return this.builder.cells.add(cell);
  };

  addCritical(field: Field, paths: Paths): void {
    const cells = field.critical.view();
    for (let at = 0; at < cells.length; at += 4) {
      const [a, b, c, d] = [cells[at], cells[at + 1], cells[at + 2], cells[at + 3]];
      if (b === NONE) this.add(this.nameCell(0, a), ZERO);
      else if (c === NONE) this.add(this.nameCell(1, a, b), this.sums.add(this.endOf(0, a), this.endOf(0, b)));
      else this.add(this.nameCell(d === NONE ? 2 : 3, a, b, c, d), paths.boundaryOf(a, b, c, d));
    }
  }

  addVertices(role: number): void {
    const { roles, hasBasins } = this.flow;
    for (let vertex = 0; vertex < roles.length; vertex++) {
      if (roles[vertex] !== role) continue;
      this.add(this.nameCell(OPEN, vertex), this.endOf(0, vertex));
      if (hasBasins) this.add(this.nameCell(OPEN + ASCENT, vertex), this.endOf(ASCENT, vertex));
    }
  }

  addEntries(field: Field, paths: Paths): void {
    const corners = new Int32Array(STEP);
    let previous = NONE;
    for (const step of field.entries.view().sort()) {
      if (step === previous) continue;
      previous = step;
      const sum = paths.reachOf(step);
      if (sum === ZERO) continue;
      field.read(step, corners);
      const [a, b, c] = corners;
      this.add(this.nameCell(OPEN + (c === NONE ? 1 : 2), a, b, c), sum);
    }
  }

  finish(): Chains {
    const { builder } = this;
    const expand = this.sums.expander(builder.cells.size);
    const addTerm = (cell: number): void => builder.addTerm(cell);
    const rows = this.rows.view();
    for (let at = 0; at < rows.length; at += 2) {
      builder.addRow(rows[at]);
      expand(rows[at + 1], addTerm);
    }
    return builder.finish();
  }

  private endOf(kind: number, vertex: number): number {
    const end = (kind === ASCENT ? this.flow.up : this.flow.down)[vertex];
    return this.sums.of(this.nameCell(this.flow.roles[end] === HALO ? OPEN + kind : kind, end));
  }

  private add(head: number, sum: number): void {
    this.rows.push(head);
    this.rows.push(sum);
  }
}
