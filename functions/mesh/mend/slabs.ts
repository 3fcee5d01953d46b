/** Loads a slab of the skin, and finds its places. */
import { concat, viewAs } from "../../../lib/arrays.ts";
import { findPlaces } from "../../../lib/mesh/mend/places.ts";
import { assembleSkin, binner, type Skin } from "../../../lib/mesh/mend/slabs.ts";
import { BASE_MEMORY_BYTES } from "../../runtime/settings.ts";
import type { Task } from "../../runtime/stage.ts";
import { readShuffle } from "../../shared/shuffle.ts";
import type { MeshOptions } from "../options.ts";
import { rowsPerPart } from "../parts.ts";
import { readKeys } from "../read/state.ts";

/** What a task holds for each byte of points and faces that it reads. */
export const WORK_PER_SKIN_BYTE = 5;
const SKIN_BYTES_PER_ROW = 64;

/** What a slab may own. It leaves room for the faces that reach beyond. */
export function slabBytes(options: MeshOptions, memoryBytes: number): number {
  return Math.min(
    SKIN_BYTES_PER_ROW * rowsPerPart(options, memoryBytes),
    (memoryBytes - BASE_MEMORY_BYTES) / (2 * WORK_PER_SKIN_BYTE),
  );
}

export async function readRecords(task: Task<unknown>, name: string, from: number, to: number): Promise<Float64Array> {
  return concat(
    Float64Array,
    (await readShuffle(task, name, from, to)).map(({ bytes }) => viewAs(Float64Array, bytes)),
  );
}

export interface OpenSlab {
  readonly skin: Skin;
  readonly places: Uint32Array;
  /** Whether the lowest of these points' places lies in the slab itself. */
  owns(points: readonly number[]): boolean;
}

export async function openSlab(number: number, task: Task<unknown>, hasFaces: boolean): Promise<OpenSlab> {
  const [slabs, binning] = await Promise.all([task.scratch.load(readKeys.slabs), task.scratch.load(readKeys.binning)]);
  const { from, to, readFrom, readTo } = slabs[number];
  const read = (name: string): Promise<Float64Array> => readRecords(task, name, readFrom, readTo);
  const skin = assembleSkin(
    await read(readKeys.skinPoints),
    hasFaces ? await read(readKeys.skinFaces) : new Float64Array(0),
  );
  const [places, binOf] = [findPlaces(skin), binner(binning)];
  const owns = (points: readonly number[]): boolean => {
    const bin = Math.min(...points.map((point) => binOf(skin.points, 3 * places[point])));
    return bin >= from && bin < to;
  };
  return { skin, places, owns };
}
