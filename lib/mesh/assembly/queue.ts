/** Binary heaps of the cells of one lower link, least first. A heap is its size and then its cells. */
import { ints } from "./link";

/** A cell's ranks, highest first and each plus one: the first two packed in `keys`, and the third, or 0, in `ties`. */
export let keys = new StaticArray<u64>(0);
export let ties = ints(0);

export function allocateKeys(cells: i32): void {
  keys = new StaticArray<u64>(cells);
  ties = ints(cells);
}

export function push(heap: StaticArray<i32>, cell: i32): void {
  let place = heap[0] + 1;
  heap[0] = place;
  for (; place > 1 && inline.always(precedes(cell, heap[place >> 1])); place >>= 1) heap[place] = heap[place >> 1];
  heap[place] = cell;
}

export function pop(heap: StaticArray<i32>): i32 {
  const least = heap[1];
  const last = heap[heap[0]];
  const size = heap[0] - 1;
  heap[0] = size;
  let place = 1;
  // The last cell still lies past the end, so a second child can always be read, and is never preferred to itself.
  for (let child = 2; child <= size; child = 2 * place) {
    child += inline.always(precedes(heap[child + 1], heap[child]));
    if (!inline.always(precedes(heap[child], last))) break;
    heap[place] = heap[child];
    place = child;
  }
  heap[place] = last;
  return least;
}

function precedes(a: i32, b: i32): i32 {
  return i32(keys[a] < keys[b] + u64(ties[a] < ties[b]));
}
