/**
 * LZ4 and LZF. They have no checksum, and the libraries at hand fill what a damaged block lacks with zeros, so these
 * check every length. Each returns the bytes that there are, at most `capacity`.
 */

/** One block, without a frame. */
export function decodeLz4(packed: Uint8Array, capacity: number): Uint8Array {
  const out = new Uint8Array(capacity);
  let [from, to] = [0, 0];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more && from < packed.length; more = packed[from++] === 255) length += packed[from];
    return length;
  };
  while (from < packed.length) {
    const token = packed[from++];
    const literals = lengthFrom(token >> 4);
    if (from + literals > packed.length || to + literals > capacity) throw new Error("a run is too long");
    for (const end = to + literals; to < end; ) out[to++] = packed[from++];
    if (from === packed.length) break;
    const back = packed[from++] | (packed[from++] << 8);
    const length = 4 + lengthFrom(token & 15);
    if (back === 0 || back > to || to + length > capacity) throw new Error("a match lies outside the block");
    for (const end = to + length; to < end; to++) out[to] = out[to - back];
  }
  return out.subarray(0, to);
}

export function decodeLzf(packed: Uint8Array, capacity: number): Uint8Array {
  const out = new Uint8Array(capacity);
  let to = 0;
  for (let from = 0; from < packed.length; ) {
    const control = packed[from++];
    if (control < 32) {
      if (from + control >= packed.length || to + control >= capacity) throw new Error("a run is too long");
      for (const end = to + control + 1; to < end; ) out[to++] = packed[from++];
      continue;
    }
    const length = 2 + (control >> 5) + (control >> 5 === 7 ? packed[from++] : 0);
    const back = 1 + ((control & 31) << 8) + packed[from++];
    if (!(back <= to && to + length <= capacity)) throw new Error("a match lies outside the block");
    for (const end = to + length; to < end; to++) out[to] = out[to - back];
  }
  return out.subarray(0, to);
}
