/** The two checksums of HDF5. */

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Bob Jenkins' lookup3, which guards the newer kinds of metadata. */
export function lookup3(bytes: Uint8Array): number {
  const padded = new Uint8Array(12 * Math.ceil(bytes.length / 12));
  padded.set(bytes);
  const words = new Int32Array(padded.buffer);
  const state = new Int32Array(3).fill(0xdeadbeef + bytes.length);
  for (let at = 0; at < words.length; at += 3) {
    for (let i = 0; i < 3; i++) state[i] += words[at + i];
    if (at + 3 < words.length) mix(state);
    else finish(state);
  }
  return state[2] >>> 0;
}

const MIX = [4, 6, 8, 16, 19, 4];
const FINISH = [14, 11, 25, 16, 4, 14, 24];

function mix(state: Int32Array): void {
  for (let round = 0; round < MIX.length; round++) {
    const previous = (round + 2) % 3;
    state[round % 3] = (state[round % 3] - state[previous]) ^ rotate(state[previous], MIX[round]);
    state[previous] += state[(round + 1) % 3];
  }
}

function finish(state: Int32Array): void {
  for (let round = 0; round < FINISH.length; round++) {
    const previous = state[(round + 1) % 3];
    state[(round + 2) % 3] = (state[(round + 2) % 3] ^ previous) - rotate(previous, FINISH[round]);
  }
}

/** Whether the last four bytes are the Fletcher checksum of the big-endian 16-bit words before them. */
export function passesFletcher32(bytes: Uint8Array): boolean {
  const length = bytes.length - 4;
  let [low, high] = [0, 0];
  for (let at = 0; at < length; at += 2) {
    low += 256 * bytes[at] + (at + 1 < length ? bytes[at + 1] : 0);
    if (low >= 65535) low -= 65535;
    high += low;
    if (high >= 65535) high -= 65535;
  }
  const stored = (at: number): number => (bytes[at] + 256 * bytes[at + 1]) % 65535;
  return stored(length) === low && stored(length + 2) === high;
}
