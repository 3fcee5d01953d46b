export const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Points from their coordinates. */
export const line = (...xy) => many(xy.length / 2, (i) => [xy[2 * i], xy[2 * i + 1]]);

export const box = (x, y, width, height) => line(x, y, x + width, y, x + width, y + height, x, y + height, x, y);

/** The streets of a town of `side` by `side` blocks. */
export const town = (side) => many(2 * (side + 1), (i) => many(side + 1, (j) => (i & 1 ? [i >> 1, j] : [j, i >> 1])));
