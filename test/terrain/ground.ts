/** Made ground for the kernels' tests. */

export function seededRandom(seed: number) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** The (size + 3)² posts of a tile, from a height for each column and row. */
export function postsOf(size: number, height: (column: number, row: number) => number) {
  return Float32Array.from({ length: (size + 3) ** 2 }, (_, i) =>
    height((i % (size + 3)) - 1, Math.floor(i / (size + 3)) - 1),
  );
}

export function hills(seed: number) {
  const random = seededRandom(seed);
  const waves = [0.03, 0.07, 0.15, 0.4, 0.9].map((k) => [k * (random() - 0.5) * 2, k * random(), 6 * random(), 2 / k]);
  return (column: number, row: number) =>
    waves.reduce((sum, [a, b, phase, size]) => sum + size * Math.abs(Math.sin(a * column + b * row + phase)), 500);
}

export const storedAt = (post: number, size: number) => Math.round((32767 * post) / size);
