/** The names of the ParaView files: `paraview/NAME.pvtu`, and its pieces in `paraview/NAME/`. */
import type { Output } from "../runtime/stage.ts";

type View = "mesh" | "critical_points" | "features";

const sourceOf = (view: View, partition: number): string => `${view}/piece-${String(partition).padStart(6, "0")}.vtu`;

export function pieceKey(view: View, partition: number): string {
  return `paraview/${sourceOf(view, partition)}`;
}

/** `sizes` tell which partitions have a piece. */
export function writeIndex(
  out: Output,
  view: View,
  sizes: readonly number[],
  encode: (sources: string[]) => string,
): Promise<void> {
  const sources = sizes.flatMap((size, partition) => (size > 0 ? [sourceOf(view, partition)] : []));
  return out.write(`paraview/${view}.pvtu`, encode(sources));
}
