/**
 * C = min(C, A ⊗ B) in the min-plus semiring, organised as a fast matrix product is. A is packed in strips of four
 * rows, which stay in the first cache. B is packed in strips two vectors wide, a group of which stays in the second.
 * A tile of C, four rows by two vectors, stays in registers.
 *
 * Strides are in bytes. Rows and columns come in multiples of eight. C may overlap A or B: a length that has
 * already fallen is still that of a path.
 */

/** Terms of a sum that are packed at once. */
const DEPTH: usize = 256;
/** Bytes of a row of C that one group of B's strips covers. */
const GROUP: usize = 1024;
/** How many times as fast a term is added in tiles as in a row by itself. */
const TILE_ADVANTAGE: usize = 4;

let packedA: usize = 0;
let packedB: usize = 0;

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function attach(mostRows: usize): void {
  packedA = (heap.alloc(8 * DEPTH * mostRows + 64) + 63) & ~63;
  packedB = (heap.alloc(DEPTH * GROUP + 64) + 63) & ~63;
}

/** With `upperOnly`, tiles of C that lie wholly below its diagonal are left alone. */
export function multiply(
  isSingle: bool,
  rows: usize,
  columns: usize,
  terms: usize,
  upperOnly: bool,
  c: usize,
  cDown: usize,
  a: usize,
  aDown: usize,
  aAcross: usize,
  b: usize,
  bDown: usize,
  bAcross: usize,
): void {
  const size: usize = isSingle ? 4 : 8;
  for (let term: usize = 0; term < terms; term += DEPTH) {
    const depth = min(DEPTH, terms - term);
    if (isSingle) pack<f32>(packedA, a + term * aAcross, rows, 4, aDown, depth, aAcross);
    else pack<f64>(packedA, a + term * aAcross, rows, 4, aDown, depth, aAcross);
    for (let column: usize = 0; column < columns; column += GROUP / size) {
      const width = min(GROUP / size, columns - column);
      const from = b + term * bDown + column * bAcross;
      if (isSingle) pack<f32>(packedB, from, width, 8, bAcross, depth, bDown);
      else pack<f64>(packedB, from, width, 4, bAcross, depth, bDown);
      const height = upperOnly ? column + width : rows;
      for (let row: usize = 0; row < height; row += 4) {
        const skipped = upperOnly && row > column ? ((row - column) * size) & ~31 : 0;
        const to = c + row * cDown + column * size;
        const strip = packedA + row * depth * size;
        if (isSingle) tiles<f32>(to + skipped, to + width * size, cDown, strip, packedB + skipped * depth, depth);
        else tiles<f64>(to + skipped, to + width * size, cDown, strip, packedB + skipped * depth, depth);
      }
    }
  }
}

/** Cuts `lines` lines into strips of `width`, and writes each strip term by term. */
function pack<T>(
  to: usize,
  from: usize,
  lines: usize,
  width: usize,
  lineStride: usize,
  depth: usize,
  termStride: usize,
): void {
  const size = sizeof<T>();
  for (let line: usize = 0; line < lines; line += 4) {
    let source = from + line * lineStride;
    let target = to + ((line & ~(width - 1)) * depth + (line & (width - 1))) * size;
    for (let term: usize = 0; term < depth; term++, source += termStride, target += width * size) {
      store<T>(target, load<T>(source));
      store<T>(target + size, load<T>(source + lineStride));
      store<T>(target + 2 * size, load<T>(source + 2 * lineStride));
      store<T>(target + 3 * size, load<T>(source + 3 * lineStride));
    }
  }
}

/** The tiles of four rows of C, from `c` up to `end`. */
function tiles<T>(c: usize, end: usize, down: usize, strip: usize, b: usize, depth: usize): void {
  const stripEnd = strip + 4 * sizeof<T>() * depth;
  for (; c < end; c += 32) {
    let c00 = v128.load(c);
    let c01 = v128.load(c, 16);
    let c10 = v128.load(c + down);
    let c11 = v128.load(c + down, 16);
    let c20 = v128.load(c + 2 * down);
    let c21 = v128.load(c + 2 * down, 16);
    let c30 = v128.load(c + 3 * down);
    let c31 = v128.load(c + 3 * down, 16);
    let a = strip;
    do {
      const b0 = v128.load(b);
      const b1 = v128.load(b, 16);
      // `pmin` is one instruction. `min` has to mind NaN, which no length is, and takes twice as long.
      const a0 = v128.load_splat<T>(a);
      c00 = v128.pmin<T>(c00, v128.add<T>(a0, b0));
      c01 = v128.pmin<T>(c01, v128.add<T>(a0, b1));
      const a1 = v128.load_splat<T>(a, sizeof<T>());
      c10 = v128.pmin<T>(c10, v128.add<T>(a1, b0));
      c11 = v128.pmin<T>(c11, v128.add<T>(a1, b1));
      const a2 = v128.load_splat<T>(a, 2 * sizeof<T>());
      c20 = v128.pmin<T>(c20, v128.add<T>(a2, b0));
      c21 = v128.pmin<T>(c21, v128.add<T>(a2, b1));
      const a3 = v128.load_splat<T>(a, 3 * sizeof<T>());
      c30 = v128.pmin<T>(c30, v128.add<T>(a3, b0));
      c31 = v128.pmin<T>(c31, v128.add<T>(a3, b1));
      a += 4 * sizeof<T>();
      b += 32;
    } while (a < stripEnd);
    v128.store(c, c00);
    v128.store(c, c01, 16);
    v128.store(c + down, c10);
    v128.store(c + down, c11, 16);
    v128.store(c + 2 * down, c20);
    v128.store(c + 2 * down, c21, 16);
    v128.store(c + 3 * down, c30);
    v128.store(c + 3 * down, c31, 16);
  }
}

/**
 * C = min(C, C ⊗ D), where the square D holds shortest paths. An entry of C that another has already lowered is not a
 * term worth adding, and in most graphs that leaves few. Returns the rows done, which are fewer than all once so many
 * terms count that `multiply` is faster.
 */
export function extend(isSingle: bool, rows: usize, size: usize, c: usize, d: usize, down: usize): usize {
  let credit: isize = 0;
  for (let row: usize = 0; row < rows; row++, c += down) {
    credit += <isize>(size / TILE_ADVANTAGE);
    credit = isSingle ? extendRow<f32>(c, d, size, down, credit) : extendRow<f64>(c, d, size, down, credit);
    if (credit < 0) return row;
  }
  return rows;
}

/** Spends one of `credit` on each term, and returns the rest. */
function extendRow<T>(c: usize, d: usize, size: usize, down: usize, credit: isize): isize {
  const bytes = size * sizeof<T>();
  const edges = packedA;
  memory.copy(edges, c, bytes);
  for (let at: usize = 0; at < bytes && credit >= 0; at += sizeof<T>(), d += down) {
    const edge = load<T>(edges + at);
    if (load<T>(c + at) < edge || edge === <T>Infinity) continue;
    relaxRow<T>(c, v128.splat<T>(edge), d, bytes);
    credit--;
  }
  return credit;
}

/** Writes the transpose of `from` to `to`. If they are one square, its upper triangle replaces the lower. */
export function transpose(isSingle: bool, to: usize, from: usize, rows: usize, columns: usize, down: usize): void {
  if (isSingle) transposeAs<f32>(to, from, rows, columns, down);
  else transposeAs<f64>(to, from, rows, columns, down);
}

function transposeAs<T>(to: usize, from: usize, rows: usize, columns: usize, down: usize): void {
  for (let top: usize = 0; top < rows; top += 16) {
    for (let j: usize = to === from ? top : 0; j < columns; j++) {
      const end = min(top + 16, to === from ? j : rows);
      for (let i = top; i < end; i++)
        store<T>(to + j * down + i * sizeof<T>(), load<T>(from + i * down + j * sizeof<T>()));
    }
  }
}

/** Floyd–Warshall in a square of eight by eight. */
export function closeTile(isSingle: bool, at: usize, down: usize): void {
  for (let k: usize = 0; k < 8; k++) {
    for (let row = at; row < at + 8 * down; row += down) {
      if (isSingle) relaxRow<f32>(row, v128.load_splat<f32>(row + 4 * k), at + k * down, 32);
      else relaxRow<f64>(row, v128.load_splat<f64>(row + 8 * k), at + k * down, 64);
    }
  }
}

function relaxRow<T>(row: usize, toPivot: v128, pivotRow: usize, bytes: usize): void {
  for (const end = row + bytes; row < end; row += 32, pivotRow += 32) {
    v128.store(row, v128.pmin<T>(v128.load(row), v128.add<T>(toPivot, v128.load(pivotRow))));
    v128.store(row, v128.pmin<T>(v128.load(row, 16), v128.add<T>(toPivot, v128.load(pivotRow, 16))), 16);
  }
}
