import type { Block, Layout } from "../../../lib/isomap/paths/layout.ts";
import { type Matrix, transposed, type Workspace } from "../../../lib/isomap/paths/min-plus.ts";
import { type BlockReader, LEFT, loadInto, RIGHT } from "./blocks.ts";

/** Lets the block (I, J) in `slot` take in (I, K) ⊗ (K, J). */
export async function relaxThrough(
  { layout, workspace, read }: { layout: Layout; workspace: Workspace; read: BlockReader },
  slot: number,
  block: Block,
  k: number,
): Promise<void> {
  const operand = async (into: number, row: number, column: number): Promise<Matrix> => {
    const stored = layout.stored(row, column);
    const matrix = await loadInto(workspace, into, read, stored);
    return stored.row === row ? matrix : transposed(matrix);
  };
  const isSymmetric = layout.isSymmetric(block);
  const left = await operand(LEFT, block.row, k);
  const right = isSymmetric ? transposed(left) : await operand(RIGHT, k, block.column);
  const shape = { rows: layout.sizeOf(block.row), columns: layout.sizeOf(block.column), terms: layout.sizeOf(k) };
  workspace.multiply(workspace.block(slot), left, right, shape, isSymmetric);
}
