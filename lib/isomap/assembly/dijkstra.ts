/** Dijkstra's algorithm from one source, with a four-way heap whose keys can fall. */

/** The graph, as compressed sparse rows. */
export let starts: usize = 0;
export let targets: usize = 0;
export let weights: usize = 0;
export let vertexCount: usize = 0;
/** f64 per vertex. */
export let lengths: usize = 0;
/** u32 each: the settled vertices in order, and each settled vertex's place there. */
export let order: usize = 0;
export let places: usize = 0;
export let settled: usize = 0;

/** A heap entry is an f64 key and a u32 vertex, in 16 bytes. Until a vertex is settled, `places` has its entry. */
let entries: usize = 0;
let queued: usize = 0;

export function attachGraph(vertices: usize, startsAt: usize, targetsAt: usize, weightsAt: usize): void {
  vertexCount = vertices;
  starts = startsAt;
  targets = targetsAt;
  weights = weightsAt;
  lengths = heap.alloc(8 * vertices);
  order = heap.alloc(4 * vertices);
  places = heap.alloc(4 * vertices);
  entries = heap.alloc(16 * vertices + 64);
}

export function reset(): void {
  for (let v: usize = 0; v < vertexCount; v++) store<f64>(lengths + 8 * v, Infinity);
  settled = 0;
}

/** Queues a vertex that is not settled, unless it already has so short a path. */
export function offer(vertex: usize, length: f64): void {
  const old = load<f64>(lengths + 8 * vertex);
  if (length >= old) return;
  store<f64>(lengths + 8 * vertex, length);
  let slot: usize = old === Infinity ? queued++ : load<u32>(places + 4 * vertex);
  while (slot > 0) {
    const parent = (slot - 1) >> 2;
    if (keyAt(parent) <= length) break;
    put(slot, keyAt(parent), vertexAt(parent));
    slot = parent;
  }
  put(slot, length, vertex);
}

/** Settles all that the queued vertices reach. With `forgets` their lengths become 0, so that no later call finds them. */
export function settleAll(forgets: bool): void {
  const first = settled;
  while (queued > 0) {
    const length = keyAt(0);
    const vertex = pop();
    store<u32>(places + 4 * vertex, settled);
    store<u32>(order + 4 * settled++, vertex);
    const end: usize = load<u32>(starts + 4 * vertex, 4);
    for (let arc: usize = load<u32>(starts + 4 * vertex); arc < end; arc++) {
      const target: usize = load<u32>(targets + 4 * arc);
      const through = length + load<f64>(weights + 8 * arc);
      if (through < load<f64>(lengths + 8 * target)) offer(target, through);
    }
  }
  if (!forgets) return;
  for (let i = first; i < settled; i++) store<f64>(lengths + 8 * load<u32>(order + 4 * i), 0);
}

function pop(): usize {
  const top = vertexAt(0);
  const key = keyAt(--queued);
  const vertex = vertexAt(queued);
  // Infinite keys past the end let every node compare four children.
  for (let i: usize = 0; i < 4; i++) store<f64>(entries + 16 * (queued + i), Infinity);
  let slot: usize = 0;
  for (let first: usize = 1; first < queued; first = 4 * slot + 1) {
    const left = first + <usize>(keyAt(first + 1) < keyAt(first));
    const right = first + 2 + <usize>(keyAt(first + 3) < keyAt(first + 2));
    const child = select<usize>(right, left, keyAt(right) < keyAt(left));
    if (keyAt(child) >= key) break;
    put(slot, keyAt(child), vertexAt(child));
    slot = child;
  }
  put(slot, key, vertex);
  return top;
}

function keyAt(slot: usize): f64 {
  return load<f64>(entries + 16 * slot);
}

function vertexAt(slot: usize): usize {
  return load<u32>(entries + 16 * slot, 8);
}

function put(slot: usize, key: f64, vertex: usize): void {
  store<f64>(entries + 16 * slot, key);
  store<u32>(entries + 16 * slot, vertex, 8);
  store<u32>(places + 4 * vertex, slot);
}
