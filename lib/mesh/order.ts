/** The vertices of a partition in the order of (value, id). That order holds anywhere, so no global sort is needed. */
export interface Order {
  readonly rank: Int32Array;
  readonly byRank: Int32Array;
}

const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;

/** A stable radix sort of the values' bits, so ties keep the order of the ids. It skips digits that all values share. */
export function orderVertices(values: Float64Array): Order {
  const count = values.length;
  let from = { vertices: new Int32Array(count), keys: new Int32Array(count) };
  let to = { vertices: new Int32Array(count), keys: new Int32Array(count) };
  for (let vertex = 0; vertex < count; vertex++) from.vertices[vertex] = vertex;
  for (const word of sortableWords(values)) {
    gather(word, from);
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      if (sortByDigit(shift, from, to)) [from, to] = [to, from];
    }
  }
  const [byRank, rank] = [from.vertices, to.vertices];
  for (let position = 0; position < count; position++) rank[byRank[position]] = position;
  return { rank, byRank };
}

/** The keys move with their vertices, so that each pass reads in sequence. */
interface Keyed {
  readonly vertices: Int32Array;
  readonly keys: Int32Array;
}

function gather(word: Int32Array, { vertices, keys }: Keyed): void {
  for (let i = 0; i < keys.length; i++) keys[i] = word[vertices[i]];
}

/** The low and high halves of unsigned integers that compare as the values do. */
function sortableWords(values: Float64Array): Int32Array[] {
  const [low, high] = [new Int32Array(values.length), new Int32Array(values.length)];
  const value = new Float64Array(1);
  const halves = new Int32Array(value.buffer);
  for (let i = 0; i < values.length; i++) {
    // Adding zero turns −0 into 0.
    value[0] = values[i] + 0;
    const sign = halves[1] >> 31;
    low[i] = halves[0] ^ sign;
    high[i] = halves[1] ^ (sign | (1 << 31));
  }
  return [low, high];
}

function sortByDigit(shift: number, { vertices, keys }: Keyed, { vertices: sorted, keys: sortedKeys }: Keyed): boolean {
  const starts = new Int32Array(DIGITS + 1);
  for (let i = 0; i < keys.length; i++) starts[((keys[i] >>> shift) & (DIGITS - 1)) + 1]++;
  if (starts.includes(keys.length)) return false;
  for (let digit = 0; digit < DIGITS; digit++) starts[digit + 1] += starts[digit];
  for (let i = 0; i < keys.length; i++) {
    const place = starts[(keys[i] >>> shift) & (DIGITS - 1)]++;
    sorted[place] = vertices[i];
    sortedKeys[place] = keys[i];
  }
  return true;
}
