/** The triangles that are still too far from their worst candidate: a binary heap, worst first. */
import { MAX_TRIANGLES } from "./delaunay";

/** From index 1. The error's bits lie above the triangle's number, so one integer comparison orders two entries. */
const entries = new StaticArray<u64>(MAX_TRIANGLES + 2);
/** Each triangle's index in `entries`, or 0. */
const places = new StaticArray<i32>(MAX_TRIANGLES);
export let queued: i32 = 0;

export function clearQueue(): void {
  while (queued > 0) places[i32(entries[queued--])] = 0;
}

export function worstTriangle(): i32 {
  return i32(entries[1]);
}

/** Adds the triangle, or moves it if it is there. */
export function enqueue(triangle: i32, error: f32): void {
  const place = places[triangle];
  settle(place ? place : ++queued, (u64(reinterpret<u32>(error)) << 32) | u64(triangle));
}

export function dequeue(triangle: i32): void {
  const place = places[triangle];
  if (!place) return;
  places[triangle] = 0;
  const last = entries[queued--];
  if (place <= queued) settle(place, last);
}

function settle(start: i32, entry: u64): void {
  let place = start;
  for (; place > 1 && entries[place >> 1] < entry; place >>= 1) inline.always(put(place, entries[place >> 1]));
  // An empty entry past the end saves asking whether a second child exists.
  entries[queued + 1] = 0;
  for (let child = 2 * place; child <= queued; child = 2 * place) {
    child += i32(entries[child + 1] > entries[child]);
    if (entries[child] <= entry) break;
    inline.always(put(place, entries[child]));
    place = child;
  }
  inline.always(put(place, entry));
}

function put(place: i32, entry: u64): void {
  entries[place] = entry;
  places[i32(entry)] = place;
}
