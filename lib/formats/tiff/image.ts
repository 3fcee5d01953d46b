/** How one directory's pixels are stored. All that can be checked without reading them is checked here. */
import type { Source } from "../../source.ts";
import { COMPRESSION, MAX_EXPANSION, whyUndecodable } from "./codecs.ts";
import { cutShort, type Directory, damaged, unsupported } from "./directory.ts";
import { type SampleType, sampleTypeOf } from "./samples.ts";

export interface Image {
  readonly width: number;
  readonly height: number;
  readonly bands: number;
  readonly type: SampleType;
  readonly littleEndian: boolean;
  readonly compression: number;
  /** What LERC's output is compressed with in turn: 0 nothing, 1 Deflate, 2 Zstandard. */
  readonly lercWrapper: number;
  readonly predictor: number;
  /** Tiles are padded to their full size, while the last strip may be short. */
  readonly tiled: boolean;
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** Samples per pixel within a block: 1 if each band has blocks of its own. */
  readonly interleaved: number;
  /** Decoded bytes in one row of a block. */
  readonly rowBytes: number;
  /** Per block: in rows from the top, one band after another. A length of 0 marks a block left out of a sparse file. */
  readonly offsets: Float64Array;
  readonly lengths: Float64Array;
}

const MAX_BLOCK_BYTES = 256 * 2 ** 20;
/** Uncompressed strips above this size are read in parts. */
const LONG_STRIP_BYTES = 2 ** 20;

export async function readImage(source: Source, tags: Directory): Promise<Image> {
  const size = (value: number, what: string, max = 2 ** 31 - 1): number => {
    if (!Number.isInteger(value) || value < 1 || value > max) throw damaged(source, `its ${what} is ${value}`);
    return value;
  };
  const width = size(await tags.number("width", 0), "width");
  const height = size(await tags.number("height", 0), "height");
  const bands = size(await tags.number("samplesPerPixel", 1), "number of bands", 0xffff);
  const tiled = tags.has("tileWidth");
  const blockWidth = tiled ? size(await tags.number("tileWidth", 0), "tile width") : width;
  const blockHeight = tiled
    ? size(await tags.number("tileHeight", 0), "tile height")
    : size(Math.min(height, await tags.number("rowsPerStrip", height)), "strip height");
  const interleaved = size(await tags.number("planar", 1), "planar configuration", 2) === 2 ? 1 : bands;
  const encoding = await readEncoding(source, tags);
  const listed: Image = {
    ...{ width, height, bands, tiled, blockWidth, blockHeight, interleaved, ...encoding },
    rowBytes: Math.ceil((blockWidth * interleaved * encoding.type.bits) / 8),
    offsets: await tags.numbers(tags.has("tileOffsets") ? "tileOffsets" : "stripOffsets"),
    lengths: await tags.numbers(tags.has("tileByteCounts") ? "tileByteCounts" : "stripByteCounts"),
  };
  checkBlocks(source, listed);
  const image = splitLongStrips(source, listed);
  const blockBytes = image.blockWidth * image.blockHeight * interleaved * encoding.type.array.BYTES_PER_ELEMENT;
  if (blockBytes > MAX_BLOCK_BYTES) {
    throw unsupported(source, `it has ${tiled ? "tiles" : "strips"} of over ${MAX_BLOCK_BYTES / 2 ** 20} MiB`);
  }
  return image;
}

/** The rows that a block holds. */
export function rowsIn(image: Image, block: number): number {
  if (image.tiled) return image.blockHeight;
  const strip = block % Math.ceil(image.height / image.blockHeight);
  return Math.min(image.blockHeight, image.height - strip * image.blockHeight);
}

type Encoding = Pick<Image, "type" | "littleEndian" | "compression" | "lercWrapper" | "predictor">;

async function readEncoding(source: Source, tags: Directory): Promise<Encoding> {
  const [bits, formats] = [await tags.numbers("bitsPerSample"), await tags.numbers("sampleFormat")];
  if (new Set(bits).size > 1 || new Set(formats).size > 1) throw unsupported(source, "its bands differ in type");
  const type = sampleTypeOf(formats[0] ?? 1, bits[0] ?? 1);
  if (!type) {
    const kind = formats[0] > 4 ? "complex numbers" : `${bits[0]}-bit numbers of sample format ${formats[0] ?? 1}`;
    throw unsupported(source, `its pixels are ${kind}`);
  }
  if ((await tags.number("fillOrder", 1)) !== 1) throw unsupported(source, "its bits are stored in reverse order");
  const compression = await tags.number("compression", COMPRESSION.none);
  // These codecs take no predictor, and libtiff ignores the tag.
  const plain = [COMPRESSION.none, COMPRESSION.packBits, COMPRESSION.lerc].some((code) => code === compression);
  const encoding = {
    type,
    compression,
    littleEndian: tags.littleEndian,
    lercWrapper: (await tags.numbers("lercParameters"))[1] ?? 0,
    predictor: plain ? 1 : await tags.number("predictor", 1),
  };
  const problem = whyUndecodable(encoding);
  if (problem) throw unsupported(source, problem);
  const { predictor } = encoding;
  if (predictor !== 1 && !(predictor === 2 && !type.packed) && !(predictor === 3 && type.kind === "float")) {
    throw unsupported(source, `it has predictor ${predictor} on ${type.kind}${type.bits} pixels`);
  }
  return encoding;
}

function checkBlocks(source: Source, image: Image): void {
  const { offsets, lengths } = image;
  const count =
    Math.ceil(image.width / image.blockWidth) *
    Math.ceil(image.height / image.blockHeight) *
    (image.bands / image.interleaved);
  if (offsets.length !== count || lengths.length !== count) {
    throw damaged(
      source,
      `its size calls for ${count} blocks, but it lists ${Math.min(offsets.length, lengths.length)}`,
    );
  }
  let end = 0;
  for (let block = 0; block < count; block++) {
    const [offset, length] = [offsets[block], lengths[block]];
    if (length === 0 && offset === 0) continue;
    const least = Math.max(1, (rowsIn(image, block) * image.rowBytes) / MAX_EXPANSION[image.compression]);
    if (!Number.isInteger(offset) || !Number.isInteger(length) || offset < 8 || length < least) {
      throw damaged(source, `block ${block} is listed as ${length} bytes at byte ${offset}`);
    }
    end = Math.max(end, offset + length);
  }
  if (end > source.size) throw cutShort(source, "its pixels", end);
}

/** Some writers put a whole image in one strip. If it is not compressed, its rows can be read on their own. */
function splitLongStrips(source: Source, image: Image): Image {
  const { height, blockHeight, rowBytes } = image;
  const long = !image.tiled && image.compression === COMPRESSION.none && blockHeight * rowBytes > LONG_STRIP_BYTES;
  if (!long || image.lengths.includes(0)) return image;
  // Parts must not straddle strips.
  let rows = Math.max(1, Math.floor(LONG_STRIP_BYTES / rowBytes));
  while (blockHeight < height && blockHeight % rows !== 0) rows--;
  const [strips, parts] = [Math.ceil(height / blockHeight), Math.ceil(height / rows)];
  if ((image.offsets.length / strips) * height * rowBytes > source.size) throw damaged(source, "its strips overlap");
  const offsets = new Float64Array((parts * image.bands) / image.interleaved).map((_, part) => {
    const row = (part % parts) * rows;
    return (
      image.offsets[Math.floor(part / parts) * strips + Math.floor(row / blockHeight)] + (row % blockHeight) * rowBytes
    );
  });
  const split = { ...image, blockHeight: rows, offsets };
  return { ...split, lengths: offsets.map((_, part) => rowsIn(split, part) * rowBytes) };
}
