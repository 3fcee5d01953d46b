/** Puts `id` among the `count` ascending ids that start at `at`. */
export function insertId(row: Float64Array, at: number, count: number, id: number): void {
  let place = at + count;
  for (; place > at && row[place - 1] > id; place--) row[place] = row[place - 1];
  row[place] = id;
}
