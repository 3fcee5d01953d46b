/** Arrays that are nothing but their values: `.npy` and raw files. */
import { InputError } from "../../../../lib/errors.ts";
import { product, unnamedDimensions } from "../../../../lib/formats/dataset.ts";
import { sizeOfDType } from "../../../../lib/formats/dtype.ts";
import { openNpy, type RawArray, readValues } from "../../../../lib/formats/npy.ts";
import type { Source } from "../../../../lib/source.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { InputOptions } from "../../options.ts";
import type { Contents } from "./contents.ts";

export async function npyContents(source: Source): Promise<Contents> {
  return contentsOf("npy", source, await openNpy(source));
}

export function rawContents(source: Source, shape: readonly number[], { dtype, byteOrder }: InputOptions): Contents {
  const size = product(shape) * sizeOfDType(dtype);
  if (size !== source.size) {
    throw new InputError(
      source.name,
      `has ${formatCount(source.size)} bytes, but ${shape.join(" × ")} values of ${dtype} take ${formatCount(size)}. Check --shape and --dtype, and that the file is complete.`,
    );
  }
  return contentsOf("raw", source, {
    shape,
    dtype,
    littleEndian: byteOrder === "little",
    fortranOrder: false,
    offset: 0,
  });
}

function contentsOf(format: "npy" | "raw", source: Source, array: RawArray): Contents {
  const { shape, dtype, fortranOrder } = array;
  return {
    ...{ format, variables: [], attributes: {} },
    array: {
      ...{ name: "the array", shape, dtype, dimensions: unnamedDimensions(shape), attributes: {} },
      open: async () => ({ fortranOrder, read: (first, count) => readValues(source, array, first, count) }),
    },
  };
}
