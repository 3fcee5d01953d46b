/** Where a store puts the `length` bytes that it reads: at the start of `into`, if they fit. */
export function roomFor(length: number, into?: Uint8Array): Uint8Array {
  if (into && into.length >= length) return into.subarray(0, length);
  return new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
}

/** Fills `bytes` with the body of a response. */
export async function collect(body: AsyncIterable<Uint8Array>, bytes: Uint8Array): Promise<Uint8Array> {
  let filled = 0;
  for await (const chunk of body) {
    if (filled + chunk.length <= bytes.length) bytes.set(chunk, filled);
    filled += chunk.length;
  }
  if (filled === bytes.length) return bytes;
  throw Object.assign(new Error(`the response ended after ${filled} of ${bytes.length} bytes`), { code: "ECONNRESET" });
}
