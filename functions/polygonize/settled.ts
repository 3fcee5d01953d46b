/** A region once every walk has closed, as the stages after `resolve` see it. */

import { indices } from "../../lib/arrays.ts";
import { assembleFaces, buildLeafFaces } from "../../lib/polygonize/assemble.ts";
import { closeWalks } from "../../lib/polygonize/border.ts";
import { type Settled, settle } from "../../lib/polygonize/dcel.ts";
import type { Faces } from "../../lib/polygonize/faces.ts";
import { copyEnds } from "../../lib/polygonize/graph.ts";
import { type Coverage, coverPieces, type Label, labelsOf } from "../../lib/polygonize/labels.ts";
import { measureFaces } from "../../lib/polygonize/measure.ts";
import { faceId, indexOf, type Offsets, OUTSIDE } from "../../lib/polygonize/names.ts";
import type { Resolution } from "../../lib/polygonize/resolve.ts";
import { matchRows } from "../../lib/polygonize/rows.ts";
import { fileOf } from "../../lib/polygonize/sources.ts";
import type { Task } from "../runtime/stage.ts";
import { type Receipt, readColumns, sealShuffle } from "../shared/shuffle.ts";
import { readValues, STRETCHES } from "./exchange.ts";
import type { PolygonizeOptions } from "./options.ts";
import { receiveClosed } from "./rounds.ts";
import { BYTES, needsLabels, packRuns } from "./sizes.ts";
import { closingKeys, type Generated, keys } from "./state.ts";
import { loadRegion } from "./stored-region.ts";

export interface SettledRegion {
  readonly index: number;
  /** Faces outside `--within` are the unbounded one. */
  readonly settled: Settled;
  readonly resolution: Resolution;
  readonly offsets: Offsets;
  readonly coverage: Coverage;
}

const POINT_BYTES = 2 * Float64Array.BYTES_PER_ELEMENT;

export async function listRegions(state: Generated, task: Task<unknown>): Promise<number[]> {
  return indices((await task.scratch.load(closingKeys.offsets(state.layout))).edges.length - 1);
}

export async function loadSettled(
  index: number,
  state: Generated,
  task: Task<PolygonizeOptions>,
): Promise<SettledRegion> {
  const [region, { closures }, resolution, offsets] = await Promise.all([
    loadRegion(task, state, index),
    receiveClosed(task, state, index),
    task.scratch.load(closingKeys.resolution(state.layout, index)),
    task.scratch.load(closingKeys.offsets(state.layout)),
  ]);
  const settled = settle(region, closeWalks(region, closures), resolution);
  const { features, owned } = needsLabels(task.options)
    ? coverPieces(settled, index, resolution.covers)
    : { features: [], owned: [] };
  for (const [piece, ofPiece] of state.within === null ? [] : features.entries()) {
    if (!ofPiece.some((entry, at) => at % 2 === 0 && fileOf(entry) === state.within)) settled.faces[piece] = OUTSIDE;
  }
  const coverage = { features, owned: owned.filter((piece) => settled.faces[piece] !== OUTSIDE) };
  return { index, settled, resolution, offsets, coverage };
}

export function leafFaces({ settled, offsets }: SettledRegion, state: Generated): Faces {
  return measureFaces(buildLeafFaces(settled, offsets), state.measure);
}

/** By the id of each face that the region owns, in the order of `coverage.owned`. */
export async function loadLabels(
  region: SettledRegion,
  state: Generated,
  task: Task<unknown>,
): Promise<Map<number, readonly Label[]>> {
  const { index, settled, offsets, coverage } = region;
  const idOf = (piece: number): number => faceId(settled.faces[piece], offsets);
  if (state.isMerged) {
    // The half-edge that names a merged face named one of its members.
    const { ends, leaders } = await task.scratch.load(keys.members(index));
    const labels = new Map(await readValues(task, keys.groupLabels, index));
    const members = matchRows(ends, namingEnds(region), 4);
    return new Map(coverage.owned.map((piece, i) => [idOf(piece), labels.get(leaders[members[i]]) ?? []]));
  }
  const byFile: Map<number, Label>[] = [];
  for (const label of state.hasAttributes ? await readValues(task, keys.attributes, index) : []) {
    byFile[label.file] ??= new Map();
    byFile[label.file].set(label.row, label);
  }
  const label = (file: number, row: number): Label => byFile[file]?.get(row) ?? { file, row };
  const labels = new Map<number, readonly Label[]>();
  for (const piece of coverage.owned) labels.set(idOf(piece), labelsOf(coverage.features[piece], label));
  return labels;
}

/** The ends of the half-edge that names each face which the region owns. */
export function namingEnds({ settled: { graph, faces }, coverage: { owned } }: SettledRegion): Float64Array {
  const ends = new Float64Array(4 * owned.length);
  for (const [i, piece] of owned.entries()) copyEnds(graph, 2 * graph.edges.from + indexOf(faces[piece]), ends, 4 * i);
  return ends;
}

/** Regions whose faces that span leaves are built by one task. */
export interface Run {
  readonly from: number;
  readonly to: number;
}

export async function sealStretches(
  receipts: readonly Receipt[],
  state: Generated,
  task: Task<unknown>,
): Promise<void> {
  const { sizes } = await sealShuffle(task, closingKeys.stretches(state.layout), receipts, receipts.length);
  await task.scratch.save(closingKeys.stretchSizes(state.layout), sizes);
}

export async function planRuns(state: Generated, task: Task<unknown>): Promise<Run[]> {
  const sizes = await task.scratch.load(closingKeys.stretchSizes(state.layout));
  return packRuns(sizes, 2 * state.regionSize * POINT_BYTES).map(({ from, to, bytes }) => {
    const points = Math.round(bytes / POINT_BYTES);
    const advice =
      "A face is one row and cannot be split. Raise --task-memory, or leave out the lines that enclose it.";
    task.requireMemory(points * BYTES.facePoint, `A face of up to ${points} vertices, holes included,`, advice);
    return { from, to };
  });
}

export async function spanningFaces({ from, to }: Run, state: Generated, task: Task<unknown>): Promise<Faces> {
  const stretches = await readColumns(task, closingKeys.stretches(state.layout), STRETCHES, from, to);
  const offsets = await task.scratch.load(closingKeys.offsets(state.layout));
  return measureFaces(assembleFaces(stretches, offsets), state.measure);
}
