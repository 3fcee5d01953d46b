/**
 * Pointer jumping over sums. In a round every partition asks the homes of its open terms for their rows, and puts
 * these in their place. The rows that it gets have jumped as often as its own, so each round doubles the borders that
 * a row has crossed.
 */
import { BitTree } from "../bit-tree.ts";
import {
  CELL,
  ChainBuilder,
  type Chains,
  cellCount,
  homeOf,
  kindOf,
  namesOfTerms,
  OPEN,
  rowFinder,
  selectRows,
} from "./chains.ts";

export function openTerms(chains: Chains): ReturnType<typeof namesOfTerms> {
  return namesOfTerms(chains, (cell) => kindOf(chains, cell) >= OPEN);
}

/** The rows for each list of names, and a flag for each row that was asked for. A name without a row reaches nothing. */
export function answer(chains: Chains, asks: readonly Float64Array[]): { answers: Chains[]; asked: Uint8Array } {
  const findRow = rowFinder(chains);
  const asked = new Uint8Array(chains.heads.length);
  const answers = asks.map((names) => {
    const rows: number[] = [];
    for (let at = 0; at < names.length; at += CELL.keyWidth) {
      const row = findRow(names, at);
      if (row < 0) continue;
      asked[row] = 1;
      rows.push(row);
    }
    return selectRows(chains, rows);
  });
  return { answers, asked };
}

/**
 * The partition's rows with each open term replaced by its answer. An entry that nobody asked for is dropped: any term
 * of the next round comes from a row that asked for it in this one.
 */
export function jump(partition: number, chains: Chains, asked: Uint8Array, answers: readonly Chains[]): Chains {
  // Adopting the cells in order keeps their numbers.
  const pooled = new ChainBuilder();
  for (let cell = 0; cell < cellCount(chains); cell++) pooled.adopt(chains, cell);
  for (const rows of answers) for (let row = 0; row < rows.heads.length; row++) pooled.copyRow(rows, row);
  const known = pooled.finish();
  const rowOf = new Int32Array(cellCount(known)).fill(-1);
  for (let row = 0; row < known.heads.length; row++) rowOf[known.heads[row]] = row;

  const next = new ChainBuilder();
  const sum = new BitTree(cellCount(known));
  for (let row = 0; row < chains.heads.length; row++) {
    const head = chains.heads[row];
    if (!asked[row] && kindOf(chains, head) >= OPEN && homeOf(chains, head) === partition) continue;
    for (let at = chains.starts[row]; at < chains.starts[row + 1]; at++) {
      const term = chains.terms[at];
      if (kindOf(chains, term) < OPEN) sum.toggle(term);
      else if (rowOf[term] >= 0) {
        for (let i = known.starts[rowOf[term]]; i < known.starts[rowOf[term] + 1]; i++) sum.toggle(known.terms[i]);
      }
    }
    next.addRow(next.adopt(known, head));
    next.addSum(known, sum);
  }
  return next.finish();
}
