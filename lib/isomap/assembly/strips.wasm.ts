/** Kernels over tiles of float64 with 16 lanes to a row. Arguments that name arrays are byte addresses. */

const ROW: usize = 128;

/** Makes room for `bytes`, and returns where it starts. */
export function reserve(bytes: usize): usize {
  const start = (__heap_base + 63) & ~63;
  const missing = <i32>((start + bytes + 0xffff) >>> 16) - memory.size();
  if (missing > 0) memory.grow(missing);
  return start;
}

export function square(tile: usize, rows: usize): void {
  for (let at = tile; at < tile + rows * ROW; at += 32) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    v128.store(at, f64x2.mul(a, a));
    v128.store(at, f64x2.mul(b, b), 16);
  }
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/**
 * C += A B, where C is `rows` × `width`, B is `inner` × `width` and `width` is a multiple of 4. The steps, in bytes,
 * lead to A's next row and column, so A may be transposed. Four rows by four columns of C stay in registers.
 */
export function multiplyAdd(
  c: usize,
  a: usize,
  b: usize,
  rows: usize,
  inner: usize,
  width: usize,
  rowStep: usize,
  innerStep: usize,
): void {
  const stride = width * 8;
  const end = b + inner * stride;
  let row: usize = 0;
  for (; row + 4 <= rows; row += 4) {
    for (let column: usize = 0; column < stride; column += 32) {
      const to = c + row * stride + column;
      let c00 = v128.load(to);
      let c01 = v128.load(to, 16);
      let c10 = v128.load(to + stride);
      let c11 = v128.load(to + stride, 16);
      let c20 = v128.load(to + 2 * stride);
      let c21 = v128.load(to + 2 * stride, 16);
      let c30 = v128.load(to + 3 * stride);
      let c31 = v128.load(to + 3 * stride, 16);
      for (let left = a + row * rowStep, right = b + column; right < end; right += stride) {
        const b0 = v128.load(right);
        const b1 = v128.load(right, 16);
        let factor = v128.load64_splat(left);
        c00 = addProduct(c00, factor, b0);
        c01 = addProduct(c01, factor, b1);
        factor = v128.load64_splat(left + rowStep);
        c10 = addProduct(c10, factor, b0);
        c11 = addProduct(c11, factor, b1);
        factor = v128.load64_splat(left + 2 * rowStep);
        c20 = addProduct(c20, factor, b0);
        c21 = addProduct(c21, factor, b1);
        factor = v128.load64_splat(left + 3 * rowStep);
        c30 = addProduct(c30, factor, b0);
        c31 = addProduct(c31, factor, b1);
        left += innerStep;
      }
      v128.store(to, c00);
      v128.store(to, c01, 16);
      v128.store(to + stride, c10);
      v128.store(to + stride, c11, 16);
      v128.store(to + 2 * stride, c20);
      v128.store(to + 2 * stride, c21, 16);
      v128.store(to + 3 * stride, c30);
      v128.store(to + 3 * stride, c31, 16);
    }
  }
  for (; row < rows; row++) {
    for (let column: usize = 0; column < stride; column += 16) {
      const to = c + row * stride + column;
      let sum = v128.load(to);
      for (let left = a + row * rowStep, right = b + column; right < end; right += stride) {
        sum = addProduct(sum, v128.load64_splat(left), v128.load(right));
        left += innerStep;
      }
      v128.store(to, sum);
    }
  }
}

function addLanes(total: usize, pair: v128): void {
  store<f64>(total, load<f64>(total) + f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1));
}

/** Adds Σg and Σg² over the tile to the two `sums`. */
export function sumLengths(sums: usize, tile: usize, rows: usize): void {
  let g0 = f64x2.splat(0);
  let g1 = g0;
  let gg0 = g0;
  let gg1 = g0;
  for (let at = tile; at < tile + rows * ROW; at += 32) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    g0 = f64x2.add(g0, a);
    gg0 = addProduct(gg0, a, a);
    g1 = f64x2.add(g1, b);
    gg1 = addProduct(gg1, b, b);
  }
  addLanes(sums, f64x2.add(g0, g1));
  addLanes(sums + 8, f64x2.add(gg0, gg1));
}

/**
 * Takes one more axis into `squares`, the tile of squared distances e² in the embedding, and adds Σe, Σe², Σge and
 * Σg²(y + y′) to the four `sums`. `ofRows` and `ofLanes` hold the points' coordinates y and y′ on that axis.
 */
export function compareAxis(
  sums: usize,
  tile: usize,
  squares: usize,
  rows: usize,
  ofRows: usize,
  ofLanes: usize,
): void {
  let e = f64x2.splat(0);
  let ee = e;
  let ge = e;
  let offset = e;
  for (let row: usize = 0; row < rows; row++) {
    const y = v128.load64_splat(ofRows + 8 * row);
    for (let lane: usize = 0; lane < ROW; lane += 16) {
      const at = row * ROW + lane;
      const other = v128.load(ofLanes + lane);
      const gap = f64x2.sub(y, other);
      const squared = addProduct(v128.load(squares + at), gap, gap);
      v128.store(squares + at, squared);
      const distance = f64x2.sqrt(squared);
      const g = v128.load(tile + at);
      e = f64x2.add(e, distance);
      ee = f64x2.add(ee, squared);
      ge = addProduct(ge, g, distance);
      offset = addProduct(offset, f64x2.mul(g, g), f64x2.add(y, other));
    }
  }
  addLanes(sums, e);
  addLanes(sums + 8, ee);
  addLanes(sums + 16, ge);
  addLanes(sums + 24, offset);
}

function relax(least: v128, hop: v128, onward: v128): v128 {
  return f64x2.pmin(least, f64x2.add(hop, onward));
}

/** Row i of the tile becomes the least, over point i's `k` hops, of the hop's length plus its vertex's row of `panel`. */
export function reach(tile: usize, rows: usize, panel: usize, vertices: usize, lengths: usize, k: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    let g0 = f64x2.splat(Infinity);
    let g1 = g0;
    let g2 = g0;
    let g3 = g0;
    let g4 = g0;
    let g5 = g0;
    let g6 = g0;
    let g7 = g0;
    for (let i = row * k; i < (row + 1) * k; i++) {
      const hop = v128.load64_splat(lengths + 8 * i);
      const at = panel + ROW * <usize>load<u32>(vertices + 4 * i);
      g0 = relax(g0, hop, v128.load(at));
      g1 = relax(g1, hop, v128.load(at, 16));
      g2 = relax(g2, hop, v128.load(at, 32));
      g3 = relax(g3, hop, v128.load(at, 48));
      g4 = relax(g4, hop, v128.load(at, 64));
      g5 = relax(g5, hop, v128.load(at, 80));
      g6 = relax(g6, hop, v128.load(at, 96));
      g7 = relax(g7, hop, v128.load(at, 112));
    }
    const to = tile + row * ROW;
    v128.store(to, g0);
    v128.store(to, g1, 16);
    v128.store(to, g2, 32);
    v128.store(to, g3, 48);
    v128.store(to, g4, 64);
    v128.store(to, g5, 80);
    v128.store(to, g6, 96);
    v128.store(to, g7, 112);
  }
}

function addGap(sum: v128, a: v128, b: v128): v128 {
  const gap = f64x2.sub(a, b);
  return addProduct(sum, gap, gap);
}

/** Euclidean distances from `rows` points to 16 others, which `lanes` holds with one row for each dimension. */
export function distances(tile: usize, rows: usize, points: usize, lanes: usize, dimensions: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    let g0 = f64x2.splat(0);
    let g1 = g0;
    let g2 = g0;
    let g3 = g0;
    let g4 = g0;
    let g5 = g0;
    let g6 = g0;
    let g7 = g0;
    for (let axis: usize = 0; axis < dimensions; axis++) {
      const x = v128.load64_splat(points + 8 * (row * dimensions + axis));
      const at = lanes + ROW * axis;
      g0 = addGap(g0, x, v128.load(at));
      g1 = addGap(g1, x, v128.load(at, 16));
      g2 = addGap(g2, x, v128.load(at, 32));
      g3 = addGap(g3, x, v128.load(at, 48));
      g4 = addGap(g4, x, v128.load(at, 64));
      g5 = addGap(g5, x, v128.load(at, 80));
      g6 = addGap(g6, x, v128.load(at, 96));
      g7 = addGap(g7, x, v128.load(at, 112));
    }
    const to = tile + row * ROW;
    v128.store(to, f64x2.sqrt(g0));
    v128.store(to, f64x2.sqrt(g1), 16);
    v128.store(to, f64x2.sqrt(g2), 32);
    v128.store(to, f64x2.sqrt(g3), 48);
    v128.store(to, f64x2.sqrt(g4), 64);
    v128.store(to, f64x2.sqrt(g5), 80);
    v128.store(to, f64x2.sqrt(g6), 96);
    v128.store(to, f64x2.sqrt(g7), 112);
  }
}
