/** Vectors coded as 16-bit integers in the scanning kernel's memory: see `assembly/knn-codes.ts`. */
import kernelCode from "../../../generated/isomap/knn-scan.wasm.ts";
import { instantiate } from "../../wasm.ts";
import { Arena, type ListKernel } from "./arena.ts";

interface Kernel extends ListKernel {
  encode(
    values: number,
    count: number,
    width: number,
    centre: number,
    order: number,
    codes: number,
    scales: number,
  ): void;
  multiply(...operands: number[]): void;
  orthonormalize(rows: number, count: number, width: number): void;
  usePoints(points: number, width: number, order: number): void;
  useCodes(codes: number, count: number, width: number, scales: number, spare: number): void;
  useSketches(codes: number, count: number, width: number, scales: number, spare: number): void;
  useLists(lists: number, count: number, k: number, size: number): void;
  scanColumns(rows: number, from: number, to: number, spare: number): void;
  settleLists(): void;
}

/** `count` vectors of `width` entries. */
export interface Codes {
  readonly codes: number;
  readonly scales: number;
  readonly count: number;
  readonly width: number;
}

/** The kernel reads whole panels of eight codes, wherever a range of them starts. */
const PANEL = 8;
const CODE_LENGTH = 32767;

export const roundToPanel = (count: number): number => PANEL * Math.ceil(count / PANEL);
export const codeBytes = (width: number): number => 2 * roundToPanel(width);

/** Never frees memory, since it counts on new memory holding zeros. */
export class Coder {
  readonly kernel = instantiate<Kernel>(kernelCode);
  readonly arena = new Arena(this.kernel);

  /** Codes the float64 rows at `values`, less the row at `centre`, in the order of the numbers at `order` if any. */
  encode(values: number, count: number, width: number, centre = this.arena.take(8 * width), order = 0): Codes {
    const coded = this.room(count, width);
    this.kernel.encode(values, count, width, centre, order, coded.codes, coded.scales);
    return coded;
  }

  /** Where the float64 matrix of all products lies. Its rows are `roundToPanel(b.count)` long. */
  multiply(a: Codes, b: Codes): number {
    const [columns, bytes] = [roundToPanel(b.count), codeBytes(a.width)];
    const [spare, products] = [
      this.arena.take((columns + 4) * bytes + 16 * columns),
      this.arena.take(8 * a.count * columns),
    ];
    this.kernel.multiply(a.codes, a.scales, a.count, b.codes, b.scales, columns, bytes, spare, products);
    return products;
  }

  select(from: Codes, rows: readonly number[]): Codes {
    const chosen = this.room(rows.length, from.width);
    const [memory, bytes] = [new Uint8Array(this.kernel.memory.buffer), codeBytes(from.width)];
    for (const [i, row] of rows.entries()) {
      memory.copyWithin(chosen.codes + i * bytes, from.codes + row * bytes, from.codes + (row + 1) * bytes);
      memory.copyWithin(chosen.scales + 8 * i, from.scales + 8 * row, from.scales + 8 * (row + 1));
    }
    return chosen;
  }

  /** The codes of the transposed matrix of the integers, without their scales. */
  transpose({ codes, count, width }: Codes): Codes {
    const at = this.arena.take(8 * count * width);
    const stride = roundToPanel(width);
    const from = new Int16Array(this.kernel.memory.buffer, codes, count * stride);
    const to = this.arena.doubles(at, count * width);
    for (let axis = 0; axis < width; axis++) {
      for (let i = 0; i < count; i++) to[axis * count + i] = from[i * stride + axis];
    }
    return this.encode(at, width, count);
  }

  /** Each vector's squared length, to a few digits. */
  squares({ scales, count }: Codes): Float64Array {
    return this.arena.doubles(scales, count).map((scale) => (CODE_LENGTH * scale) ** 2);
  }

  private room(count: number, width: number): Codes {
    const rows = count + PANEL;
    return { codes: this.arena.take(rows * codeBytes(width)), scales: this.arena.take(8 * rows), count, width };
  }
}
