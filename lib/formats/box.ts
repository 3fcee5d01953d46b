/** Reads a box of an array, unpacked and in C order, whatever the array's chunks or order. */
import type { NumberArray } from "../arrays.ts";
import { mapConcurrently } from "../concurrent.ts";
import { type Dense, product, type Storage, stridesOf, unravel } from "./dataset.ts";
import { type Packing, type Unpacker, unpacker } from "./packing.ts";

export interface Box {
  readonly start: readonly number[];
  readonly lengths: readonly number[];
}

const READS_AT_ONCE = 16;
/** The most values that the chunks under way decode to, unless one is larger. */
const VALUES_IN_FLIGHT = 2 ** 23;
/** Reading through a gap of this many values is cheaper than another request. */
const GAP_VALUES = 2 ** 11;
/** The longest read that has gaps. */
const SPAN_VALUES = 2 ** 19;

const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, x, i) => sum + x * b[i], 0);

export async function readBox(
  storage: Storage,
  shape: readonly number[],
  packing: Packing,
  box: Box,
): Promise<Float64Array> {
  const { start, lengths } = box;
  if (lengths.includes(0)) return new Float64Array(0);
  const strides = stridesOf(lengths);
  if (!storage.chunkShape) {
    if (!storage.fortranOrder) return readDense(storage, shape, packing, box, strides);
    const reversed = { start: start.toReversed(), lengths: lengths.toReversed() };
    return readDense(storage, shape.toReversed(), packing, reversed, strides.toReversed());
  }
  const { chunkShape } = storage;
  const values = new Float64Array(product(lengths));
  const firsts = start.map((at, axis) => Math.floor(at / chunkShape[axis]));
  const counts = start.map((at, axis) => Math.ceil((at + lengths[axis]) / chunkShape[axis]) - firsts[axis]);
  const positions = Array.from({ length: product(counts) }, (_, i) =>
    unravel(i, counts).map((k, axis) => firsts[axis] + k),
  );
  const lanes = Math.min(READS_AT_ONCE, Math.ceil(VALUES_IN_FLIGHT / product(chunkShape)));
  const chunkStrides = stridesOf(chunkShape);
  await storage.readChunks(positions, lanes, (i, chunk) => {
    const corner = positions[i].map((k, axis) => k * chunkShape[axis]);
    const low = corner.map((at, axis) => Math.max(at, start[axis]));
    const shared = low.map((at, axis) => Math.min(corner[axis] + chunkShape[axis], start[axis] + lengths[axis]) - at);
    const from = { at: dot(low, chunkStrides) - dot(corner, chunkStrides), strides: chunkStrides };
    const to = { at: dot(low, strides) - dot(start, strides), strides };
    copy(unpacker(chunk, packing), from, values, to, shared);
  });
  return values;
}

/** `toStrides` are the result's steps along the stored axes. */
async function readDense(
  storage: Dense,
  shape: readonly number[],
  packing: Packing,
  { start, lengths }: Box,
  toStrides: readonly number[],
): Promise<Float64Array> {
  const strides = stridesOf(shape);
  const count = product(lengths);
  const spanOf = (part: readonly number[]): number =>
    1 +
    dot(
      part.map((length) => length - 1),
      strides,
    );
  const isInOrder = toStrides.every((stride, axis) => lengths[axis] === 1 || stride === strides[axis]);
  if (isInOrder) return unpackWhole(await storage.read(dot(start, strides), count), packing);

  // A read takes in axes from the fastest on, until it would pass over a wide gap or grow too long.
  const part = lengths.map(() => 1);
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    if (lengths[axis] > 1 && strides[axis] - spanOf(part) > GAP_VALUES) break;
    part[axis] = Math.min(lengths[axis], Math.ceil(SPAN_VALUES / strides[axis]));
    if (part[axis] < lengths[axis]) break;
  }
  const counts = lengths.map((length, axis) => Math.ceil(length / part[axis]));
  const values = new Float64Array(count);
  await mapConcurrently(Array.from({ length: product(counts) }), READS_AT_ONCE, async (_, i) => {
    const corner = unravel(i, counts).map((k, axis) => k * part[axis]);
    const size = part.map((length, axis) => Math.min(length, lengths[axis] - corner[axis]));
    const stored = await storage.read(dot(start, strides) + dot(corner, strides), spanOf(size));
    copy(
      unpacker(stored, packing),
      { at: 0, strides },
      values,
      { at: dot(corner, toStrides), strides: toStrides },
      size,
    );
  });
  return values;
}

/** In place, if the values are doubles. */
function unpackWhole(stored: NumberArray, packing: Packing): Float64Array {
  const values = stored instanceof Float64Array ? stored : new Float64Array(stored.length);
  unpacker(stored, packing)(0, 1, values, 0, 1, values.length);
  return values;
}

/** Where a box's first value lies in an array, and the steps along each axis. */
interface Frame {
  readonly at: number;
  readonly strides: readonly number[];
}

function copy(unpack: Unpacker, source: Frame, into: Float64Array, target: Frame, lengths: readonly number[]): void {
  const last = lengths.findLastIndex((length) => length > 1);
  const walk = (axis: number, from: number, to: number): void => {
    const fromStep = source.strides[axis] ?? 1;
    const toStep = target.strides[axis] ?? 1;
    if (axis >= last) unpack(from, fromStep, into, to, toStep, lengths[axis] ?? 1);
    else for (let i = 0; i < lengths[axis]; i++) walk(axis + 1, from + i * fromStep, to + i * toStep);
  };
  walk(0, source.at, target.at);
}
