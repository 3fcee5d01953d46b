import { InputError } from "../../lib/errors.ts";
import { Random } from "../../lib/random.ts";

const EXTREMES = [[0], [255], [128], [255, 255, 255, 255], [255, 255, 255, 127], [127, 255, 255, 255], [0, 0, 0, 0]];

/** The bytes with a few seeded changes: cut, overwritten, dropped, repeated, or a size made huge. */
export function mutate(original, seed) {
  const random = new Random(seed);
  let bytes = Buffer.from(original);
  for (let changes = 1 + random.below(3); changes > 0 && bytes.length > 0; changes--) {
    // Headers and footers are where a parser takes sizes from.
    const near = random.below(Math.min(bytes.length, 400));
    const at = [near, bytes.length - 1 - near, random.below(bytes.length)][random.below(3)];
    const [before, after, length] = [bytes.subarray(0, at), bytes.subarray(at), 1 + random.below(16)];
    const overwrite = (patch) => Buffer.concat([before, Buffer.from(patch), after.subarray(patch.length)]);
    bytes = [
      () => before,
      () => overwrite([random.below(256)]),
      () => overwrite([bytes[at] ^ (1 << random.below(8))]),
      () => overwrite(EXTREMES[random.below(EXTREMES.length)]),
      () => Buffer.concat([before, after.subarray(length)]),
      () => Buffer.concat([before, after.subarray(0, length), after]),
      () => Buffer.concat([before, Buffer.from("9".repeat(length)), after]),
    ][random.below(7)]();
  }
  return bytes;
}

/** Throws unless `read` ends in a result or an `InputError` on every mutation. `SHEAF_FUZZ=100` makes 100 times as many. */
export async function fuzz(original, read, count = 200) {
  await read(Buffer.from(original));
  const outcomes = { read: 0, refused: 0 };
  for (let seed = 0; seed < count * Number(process.env.SHEAF_FUZZ ?? 1); seed++) {
    try {
      await read(mutate(original, seed));
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`Mutation ${seed} ended in ${error}`, { cause: error });
      outcomes.refused++;
    }
  }
  return outcomes;
}
