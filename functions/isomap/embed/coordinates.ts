/** The coordinates of the graph's points, and what both routes say of their eigenvalues. */
import { bytesOf, viewAs } from "../../../lib/arrays.ts";
import { solidValues } from "../../../lib/isomap/embed/axes.ts";
import type { Spectrum } from "../../../lib/isomap/embed/spectrum.ts";
import type { Precision } from "../../../lib/isomap/embed/strips.ts";
import type { Scratch, Task } from "../../runtime/stage.ts";
import type { IsomapOptions } from "./options.ts";
import { keys, type Layout } from "./state.ts";

/** With `--dims` values, of which those that give no axis are 0. */
export async function loadSpectrum(task: Task<IsomapOptions>, precision: Precision): Promise<Spectrum> {
  const { dims } = task.options;
  const spectrum = await task.scratch.load(keys.spectrum);
  const values = solidValues(spectrum.values, dims, precision);
  const solid = values.filter(Boolean).length;
  if (solid < dims) {
    const columns = solid + 1 === dims ? `y${dims} is` : `y${solid + 1} to y${dims} are`;
    task.warn(`The points span only ${solid} of the ${dims} dimensions, so ${columns} zero.`);
  }
  return { ...spectrum, values };
}

export async function loadDoubles(scratch: Scratch, key: string, from = 0, to?: number): Promise<Float64Array> {
  return viewAs(Float64Array, await scratch.read(key, 8 * from, to && 8 * to));
}

/** Takes coordinates by vertex, and saves them by point. */
export async function saveCoordinates(
  task: Task<IsomapOptions>,
  batch: number,
  layout: Layout,
  byVertex: Float64Array,
): Promise<void> {
  const { dims } = task.options;
  const { kept, vertices, anchors } = layout;
  const isAnchor = new Uint8Array(kept.length);
  for (const vertex of anchors) isAnchor[vertex] = 1;
  const [coordinates, fitted] = [new Float64Array(batch * dims).fill(Number.NaN), new Uint8Array(batch)];
  for (let i = 0; i < kept.length; i++) {
    for (let j = 0; j < dims; j++) coordinates[kept[i] * dims + j] = byVertex[vertices[i] * dims + j];
    fitted[kept[i]] = isAnchor[vertices[i]];
  }
  await task.scratch.write(keys.coordinates, bytesOf(coordinates));
  await task.scratch.write(keys.fitted, fitted);
}
