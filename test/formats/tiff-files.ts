/** A slow and plain TIFF writer that shares nothing with the reader. */
import { deflateSync } from "node:zlib";

export const TYPES = {
  Uint8: [1, 8],
  Int8: [2, 8],
  Uint16: [1, 16],
  Int16: [2, 16],
  Uint32: [1, 32],
  Int32: [2, 32],
  BigInt64: [2, 64],
  Float32: [3, 32],
  Float64: [3, 64],
};
export const CODECS = { none: 1, lzw: 5, deflate: 8, packBits: 32773 };

/** Mulberry32. */
export function seeded(seed) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let t = Math.imul(seed ^ (seed >>> 15), seed | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** `value(column, row, band)` gives the pixels. `tags` adds or replaces tags: a string, or [type, ...numbers]. */
export function tiffOf(file) {
  const { width, height, bands = 1, type = "Float32", codec = "none", predictor = 1, tile, strip = height } = file;
  const [blockWidth, blockHeight] = tile ?? [width, strip];
  const all = [...Array(bands).keys()];
  const blocks = [];
  for (const plane of file.planar ? all.map((band) => [band]) : [all]) {
    for (let top = 0; top < height; top += blockHeight) {
      for (let left = 0; left < width; left += blockWidth) {
        const rows = Array.from({ length: tile ? blockHeight : Math.min(blockHeight, height - top) }, (_, row) => {
          const values = Array.from({ length: blockWidth }, (_, i) =>
            plane.map((band) => file.value(left + i, top + row, band)),
          );
          return encodeRow(values.flat(), plane.length, type, predictor, !file.bigEndian);
        });
        blocks.push(file.omit?.includes(blocks.length) ? Buffer.alloc(0) : compress(Buffer.concat(rows), codec));
      }
    }
  }
  const tagsAt = (start) => ({
    256: [4, width],
    257: [4, height],
    258: [3, ...all.map(() => TYPES[type][1])],
    259: [3, CODECS[codec]],
    277: [3, bands],
    284: [3, file.planar ? 2 : 1],
    317: [3, predictor],
    339: [3, ...all.map(() => TYPES[type][0])],
    ...(tile ? { 322: [3, blockWidth], 323: [3, blockHeight] } : { 278: [4, strip] }),
    [tile ? 324 : 273]: [
      4,
      ...blocks.map(({ length }, i) => length && start + Buffer.concat(blocks.slice(0, i)).length),
    ],
    [tile ? 325 : 279]: [4, ...blocks.map(({ length }) => length)],
    ...file.tags,
  });
  return Buffer.concat([header(tagsAt(header(tagsAt(0), file).length), file), ...blocks]);
}

function bytesOf(type, values, little) {
  const size = Number(type.match(/\d+/)[0]) / 8;
  const view = new DataView(new ArrayBuffer(size * values.length));
  for (const [i, value] of values.entries())
    view[`set${type}`](i * size, type.startsWith("Big") ? BigInt(value) : value, little);
  return Buffer.from(view.buffer);
}

function encodeRow(values, stride, type, predictor, little) {
  const size = TYPES[type][1] / 8;
  if (predictor === 1) return bytesOf(type, values, little);
  const big = bytesOf(type, values, false);
  if (predictor === 3) {
    const planes = big.map((_, i) => big[(i % values.length) * size + Math.floor(i / values.length)]);
    return planes.map((byte, i) => byte - (planes[i - stride] ?? 0));
  }
  const words = values.map((_, i) => BigInt(`0x${big.toString("hex", i * size, (i + 1) * size)}`));
  const steps = words.map((word, i) => BigInt.asUintN(8 * size, word - (words[i - stride] ?? 0n)));
  return size === 8 ? bytesOf("BigUint64", steps, little) : bytesOf(`Uint${8 * size}`, steps.map(Number), little);
}

function compress(bytes, codec) {
  if (codec === "deflate") return deflateSync(bytes);
  if (codec === "lzw") return lzw(bytes);
  if (codec === "none") return bytes;
  const out = [];
  for (let i = 0; i < bytes.length; i += 3) {
    const part = [...bytes.subarray(i, i + 3)];
    out.push(...(part.length === 3 && new Set(part).size === 1 ? [254, part[0]] : [part.length - 1, ...part]));
  }
  return Buffer.from(out);
}

function lzw(bytes) {
  const table = new Map();
  let bits = "";
  const put = (code) => {
    bits += code.toString(2).padStart((258 + table.size).toString(2).length, "0");
  };
  put(256);
  let prefix = bytes[0];
  for (const byte of bytes.subarray(1)) {
    const key = prefix * 256 + byte;
    if (table.has(key)) prefix = table.get(key);
    else {
      put(prefix);
      table.set(key, 258 + table.size);
      prefix = byte;
      if (table.size === 3836) {
        put(256);
        table.clear();
      }
    }
  }
  put(prefix);
  table.set(-1, 0);
  put(257);
  return Buffer.from(bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2)));
}

function header(tags, { bigEndian, bigTiff }) {
  const pack = (type, ...values) => bytesOf(type, values, !bigEndian);
  const [word, wordBytes] = bigTiff ? ["BigUint64", 8] : ["Uint32", 4];
  const fields = Object.entries(tags);
  const head = [
    Buffer.from(bigEndian ? "MM" : "II"),
    pack("Uint16", ...(bigTiff ? [43, 8, 0] : [42])),
    pack(word, 2 * wordBytes),
    pack(bigTiff ? word : "Uint16", fields.length),
  ];
  let end = Buffer.concat(head).length + fields.length * (4 + 2 * wordBytes) + wordBytes;
  const tail = [];
  for (const [tag, field] of fields) {
    const [type, ...values] = typeof field === "string" ? [2, ...Buffer.from(`${field}\0`)] : field;
    const data = bytesOf({ 2: "Uint8", 3: "Uint16", 4: "Uint32", 12: "Float64" }[type], values, !bigEndian);
    const inline = data.length <= wordBytes;
    head.push(
      pack("Uint16", tag, type),
      pack(word, values.length),
      inline ? Buffer.concat([data], wordBytes) : pack(word, end),
    );
    if (!inline) end += tail[tail.push(data) - 1].length;
  }
  return Buffer.concat([...head, pack(word, 0), ...tail]);
}

/** The tags of a north-up grid. `keys` maps GeoKey ids to codes, or to [double]. */
export function geoTags([west, north], step, keys) {
  const doubles = [];
  const entries = Object.entries(keys).flatMap(([id, value]) =>
    Array.isArray(value) ? [id, 34736, 1, doubles.push(value[0]) - 1] : [id, 0, 1, value],
  );
  return {
    33550: [12, step, step, 0],
    33922: [12, 0, 0, 0, west, north, 0],
    34735: [3, 1, 1, 0, entries.length / 4, ...entries],
    34736: [12, ...doubles],
  };
}
