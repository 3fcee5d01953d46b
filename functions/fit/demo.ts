import { bytesOf } from "../../lib/arrays.ts";
import { syntheticEnsemble } from "../../lib/fit/synthetic.ts";
import { dtypeOf } from "../../lib/formats/dtype.ts";
import { arrayMetadata, chunkKey, groupMetadata, ZARR_METADATA, type ZarrArray } from "../../lib/formats/zarr/write.ts";
import type { Demo } from "../runtime/command.ts";

const STORE = "seismic.zarr";
const RUNS = 300;
/** Each dimension's length, and its step in metres. */
const GRID = { section: [3, 1000], depth: [56, 50], distance: [84, 50] };

/** 300 runs of a made-up model of wave speeds, as a Zarr store of 17 MB. */
function ensemble(): Pick<Demo, "files" | "inputs"> {
  const files: Record<string, Uint8Array | string> = {};
  const arrays = new Map<string, ZarrArray>();
  const add = (name: string, dimensions: string[], shape: number[], units: string, values: Float32Array): void => {
    const array = {
      shape,
      chunkShape: shape,
      dimensions,
      dtype: dtypeOf(values),
      fill: Number.NaN,
      attributes: { units },
    };
    arrays.set(name, array);
    files[`${STORE}/${name}/${ZARR_METADATA}`] = arrayMetadata(array);
    files[`${STORE}/${name}/${chunkKey(shape.map(() => 0))}`] = bytesOf(values);
  };
  for (const [name, [length, step]] of Object.entries(GRID)) {
    add(
      name,
      [name],
      [length],
      "m",
      new Float32Array(length).map((_, i) => i * step),
    );
  }
  const shape = Object.values(GRID).map(([length]) => length);
  add("speed", ["realization", ...Object.keys(GRID)], [RUNS, ...shape], "m/s", syntheticEnsemble(RUNS, shape));
  files[`${STORE}/${ZARR_METADATA}`] = groupMetadata(arrays);
  return { files, inputs: [STORE] };
}

export async function fitDemo(): Promise<Demo> {
  return { ...ensemble(), options: { exceed: [3500] } };
}

export async function surveyDemo(): Promise<Demo> {
  return { ...ensemble(), options: { sliceDim: "depth", rate: 0.4 } };
}
