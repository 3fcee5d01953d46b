/** Where a store puts the `length` bytes that it reads: at the start of `into`, if they fit. */
export function roomFor(length: number, into?: Uint8Array): Uint8Array {
  if (into && into.length >= length) return into.subarray(0, length);
  return new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
}
