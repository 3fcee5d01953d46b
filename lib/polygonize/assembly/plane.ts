/** The segments that the kernel works on, and its working memory. */

/** x1, y1, x2, y2 of each, with the lower end first. */
export let segments = changetype<StaticArray<f64>>(0);
export let segmentCount: i32 = 0;

/** Forgets all earlier work, and returns where the caller puts the segments. */
export function begin(count: i32): usize {
  heap.reset();
  segmentCount = count;
  segments = take<f64>(4 * count);
  return changetype<usize>(segments);
}

/** Its contents are left over from earlier work. */
export function take<T>(length: i32): StaticArray<T> {
  return changetype<StaticArray<T>>(heap.alloc(usize(length) * sizeof<T>()));
}

export function zeros(length: i32): StaticArray<i32> {
  const array = take<i32>(length);
  memory.fill(changetype<usize>(array), 0, 4 * usize(length));
  return array;
}

/** Only the array that was taken last can be freed. */
export function free<T>(array: StaticArray<T>): void {
  heap.free(changetype<usize>(array));
}

export function addressOf<T>(array: StaticArray<T>, index: i32): usize {
  return changetype<usize>(array) + usize(index) * sizeof<T>();
}

export function precedes(ax: f64, ay: f64, bx: f64, by: f64): bool {
  return ax < bx || (ax === bx && ay < by);
}

/** `turn` of `../predicates.ts` where doubles are sure of its sign, and otherwise 0. */
export function sureTurn(ax: f64, ay: f64, bx: f64, by: f64, cx: f64, cy: f64): f64 {
  const left = (ax - cx) * (by - cy);
  const right = (ay - cy) * (bx - cx);
  return abs(left - right) > 4e-16 * (abs(left) + abs(right)) + 1e-290 ? left - right : 0;
}
