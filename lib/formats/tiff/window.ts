/** Reads a rectangle of pixels, fetching only the blocks under it. */
import { mapConcurrently } from "../../concurrent.ts";
import { InputError, messageOf } from "../../errors.ts";
import type { Source } from "../../source.ts";
import { decompress } from "./codecs.ts";
import { type Image, rowsIn } from "./image.ts";
import { type Samples, toSamples } from "./samples.ts";

export interface Window {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

interface Block {
  readonly index: number;
  readonly left: number;
  readonly top: number;
  /** Positions in the list of bands that was asked for. */
  readonly serves: readonly number[];
}

interface Run {
  readonly start: number;
  end: number;
  readonly blocks: Block[];
}

/** Reading through a gap of this size is quicker than making another request. */
const MAX_GAP_BYTES = 64 * 1024;
const MAX_RUN_BYTES = 16 * 2 ** 20;
const READS_AT_ONCE = 4;

/** One array per band (from 0), in rows from the top. Blocks that a sparse file leaves out read as `absent`. */
export async function readWindow(
  source: Source,
  image: Image,
  request: { readonly window: Window; readonly bands: readonly number[]; readonly absent: number },
): Promise<Samples[]> {
  const { window, bands, absent } = request;
  const blocks = blocksUnder(image, window, bands);
  const stored = blocks.filter(({ index }) => image.lengths[index] > 0);
  const arrays = bands.map(() => new image.type.array(window.width * window.height));
  if (stored.length < blocks.length) for (const array of arrays) array.fill(absent);
  await mapConcurrently(joinRuns(image, stored), READS_AT_ONCE, async (run) => {
    const bytes = await source.read(run.start, run.end);
    for (const block of run.blocks) {
      const start = image.offsets[block.index] - run.start;
      const samples = await decode(source, image, block, bytes.subarray(start, start + image.lengths[block.index]));
      for (const i of block.serves) {
        copyBlock(image, block, samples.subarray(bands[i] % image.interleaved), window, arrays[i]);
      }
    }
  });
  return arrays;
}

/** Whether a sparse file leaves out every block of the band under the window. */
export function isAbsent(image: Image, window: Window, band: number): boolean {
  return blocksUnder(image, window, [band]).every(({ index }) => image.lengths[index] === 0);
}

function blocksUnder(image: Image, window: Window, bands: readonly number[]): Block[] {
  const { blockWidth, blockHeight } = image;
  const [across, down] = [Math.ceil(image.width / blockWidth), Math.ceil(image.height / blockHeight)];
  const planes =
    image.interleaved > 1
      ? [{ plane: 0, serves: [...bands.keys()] }]
      : bands.map((plane, i) => ({ plane, serves: [i] }));
  const blocks: Block[] = [];
  for (const { plane, serves } of planes) {
    for (let row = Math.floor(window.top / blockHeight); row * blockHeight < window.top + window.height; row++) {
      for (
        let column = Math.floor(window.left / blockWidth);
        column * blockWidth < window.left + window.width;
        column++
      ) {
        const index = (plane * down + row) * across + column;
        blocks.push({ index, left: column * blockWidth, top: row * blockHeight, serves });
      }
    }
  }
  return blocks;
}

function joinRuns({ offsets, lengths }: Image, blocks: readonly Block[]): Run[] {
  const runs: Run[] = [];
  for (const block of blocks.toSorted((a, b) => offsets[a.index] - offsets[b.index])) {
    const start = offsets[block.index];
    const end = start + lengths[block.index];
    const last = runs.at(-1);
    if (last && start - last.end <= MAX_GAP_BYTES && end - last.start <= MAX_RUN_BYTES) {
      last.end = Math.max(last.end, end);
      last.blocks.push(block);
    } else runs.push({ start, end, blocks: [block] });
  }
  return runs;
}

async function decode(source: Source, image: Image, block: Block, stored: Uint8Array): Promise<Samples> {
  const needed = rowsIn(image, block.index) * image.rowBytes;
  const refuse = (cause: string): never => {
    throw new InputError(
      source.name,
      `the block at column ${block.left}, row ${block.top} cannot be decoded (${cause}). Fetch the file again or, ` +
        "if GDAL reads it, convert it: gdal_translate -co TILED=YES -co COMPRESS=DEFLATE IN.tif OUT.tif",
    );
  };
  const bytes = await decompress(stored, image).catch((error) => refuse(messageOf(error)));
  if (bytes.length < needed) refuse(`it gives ${bytes.length} bytes instead of ${needed}`);
  return toSamples(bytes.subarray(0, needed), image);
}

function copyBlock(image: Image, block: Block, samples: Samples, window: Window, into: Samples): void {
  const { blockWidth, interleaved } = image;
  const left = Math.max(block.left, window.left);
  const count = Math.min(block.left + blockWidth, window.left + window.width) - left;
  const bottom = Math.min(block.top + image.blockHeight, window.top + window.height);
  for (let row = Math.max(block.top, window.top); row < bottom; row++) {
    const from = ((row - block.top) * blockWidth + left - block.left) * interleaved;
    const to = (row - window.top) * window.width + left - window.left;
    if (interleaved === 1) into.set(samples.subarray(from, from + count), to);
    else for (let i = 0; i < count; i++) into[to + i] = samples[from + i * interleaved];
  }
}
