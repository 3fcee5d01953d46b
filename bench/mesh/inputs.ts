/** Made meshes: a jittered cube of points with six tets in each cell, under a field of waves and a little noise. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bytesOf, concat } from "../../lib/arrays.ts";
import { type Column, encodeParquet } from "../../lib/formats/parquet/write.ts";
import { encodeVtu, VTK_CELL } from "../../lib/mesh/vtu.ts";
import { Random } from "../../lib/random.ts";
import { inputFolder } from "../harness.ts";

interface Layer {
  readonly points: Float64Array;
  readonly values: Float64Array;
  /** Those that lead to the next layer. */
  readonly tets: Int32Array;
}

export const NOISE = 0.01;

/** The folder has `mesh.vtu`, and for GUDHI the same tets and values as raw arrays. */
export function cubeFile(tets: number, noise = NOISE): Promise<string> {
  return inputFolder(`mesh-${tets}-${noise}`, (folder) => {
    const layers = [...layersOf(tets, noise)];
    const [points, values] = (["points", "values"] as const).map((key) =>
      concat(
        Float64Array,
        layers.map((layer) => layer[key]),
      ),
    );
    const connectivity = concat(
      Int32Array,
      layers.map((layer) => layer.tets),
    );
    const file = encodeVtu(points, { type: VTK_CELL.tetra, size: 4, connectivity }, [
      { name: "value", type: "Float64", values },
    ]);
    writeFileSync(join(folder, "mesh.vtu"), Buffer.concat(file));
    writeFileSync(join(folder, "tets.i32"), bytesOf(connectivity));
    writeFileSync(join(folder, "values.f64"), bytesOf(values));
  });
}

/** The folder has a volume of `side`³ points under the same field, as `volume.nrrd` and, for GUDHI, raw. */
export function volumeFile(side: number): Promise<string> {
  return inputFolder(`mesh-volume-${side}`, (folder) => {
    const layers = Array.from(layersOf(6 * (side - 1) ** 3, NOISE, 0), (layer) => layer.values);
    const values = bytesOf(concat(Float64Array, layers));
    const header = `NRRD0004\ntype: double\ndimension: 3\nsizes: ${side} ${side} ${side}\nendian: little\nencoding: raw\n\n`;
    writeFileSync(join(folder, "volume.nrrd"), Buffer.concat([Buffer.from(header), values]));
    writeFileSync(join(folder, "values.f64"), values);
  });
}

/** A vertex table and a tet table in Parquet, written a layer at a time. */
export async function cubeTables(tets: number, noise = NOISE): Promise<string[]> {
  const folder = await inputFolder(`mesh-tables-${tets}-${noise}`, (partial) => {
    let part = 0;
    const write = (table: string, columns: Column[]): void => {
      mkdirSync(join(partial, table), { recursive: true });
      writeFileSync(join(partial, table, `part-${part}.parquet`), Buffer.concat(encodeParquet(columns)));
    };
    for (const { points, values, tets: corners } of layersOf(tets, noise)) {
      const axes = [..."xyz"].map(
        (name, axis): Column => ({ name, type: "float64", values: columnOf(points, 3, axis) }),
      );
      write("vertices", [...axes, { name: "value", type: "float64", values }]);
      const ids = [0, 1, 2, 3].map((k): Column => ({ name: `v${k}`, type: "int64", values: columnOf(corners, 4, k) }));
      if (corners.length > 0) write("tets", ids);
      part++;
    }
  });
  return [join(folder, "vertices"), join(folder, "tets")];
}

function* layersOf(tets: number, noise: number, jitter = 0.3): Generator<Layer> {
  const side = Math.round(Math.cbrt(tets / 6)) + 1;
  const random = new Random(1);
  const waves = Array.from({ length: 8 }, () => [...[0, 1, 2].map(() => 9 * random.normal()), 7 * random.uniform()]);
  const firstTets = tetsOfLayer(side);
  for (let z = 0; z < side; z++) {
    const [points, values] = [new Float64Array(3 * side * side), new Float64Array(side * side)];
    for (let i = 0; i < values.length; i++) {
      const at = [i % side, Math.floor(i / side), z].map((step) => (step + jitter * (random.uniform() - 0.5)) / side);
      points.set(at, 3 * i);
      for (const [a, b, c, phase] of waves) values[i] += Math.sin(a * at[0] + b * at[1] + c * at[2] + phase) / 4;
      values[i] += noise * random.normal();
    }
    yield { points, values, tets: z + 1 < side ? firstTets.map((id) => id + z * side * side) : new Int32Array(0) };
  }
}

/** A cell's tets are the six ways along its edges from one corner to the opposite one. */
function tetsOfLayer(side: number): Int32Array {
  const steps = [1, side, side * side];
  const ways = steps.flatMap((a) => steps.filter((b) => b !== a).flatMap((b) => [0, a, a + b, 1 + side + side * side]));
  return new Int32Array(ways.length * (side - 1) ** 2).map((_, at) => {
    const cell = Math.floor(at / ways.length);
    return cell + Math.floor(cell / (side - 1)) + ways[at % ways.length];
  });
}

function columnOf(rows: Float64Array | Int32Array, width: number, column: number): Float64Array {
  return new Float64Array(rows.length / width).map((_, row) => rows[width * row + column]);
}
