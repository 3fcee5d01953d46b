/** Small inputs, made without the libraries that the conformance tier has. */
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { arrayMetadata, chunkKey, encodeStringChunk } from "../../../lib/formats/zarr/write.ts";

/** Written by `test/conformance/fit/fit-inputs.py --fixtures`. */
export const fixture = (name) => gunzipSync(readFileSync(new URL(`fixtures/${name}.gz`, import.meta.url)));

/** Each array has `labels`, or a `shape` and the `value` at each index. */
export function zarrStore(folder, arrays) {
  const files = { [`${folder}/zarr.json`]: '{"zarr_format":3,"node_type":"group"}' };
  for (const [name, { labels, shape = [labels.length], value, ...rest }] of Object.entries(arrays)) {
    const type = labels ? { dtype: "string", fill: "" } : { dtype: "float64", fill: 0 };
    files[`${folder}/${name}/zarr.json`] = arrayMetadata({ shape, chunkShape: shape, ...type, ...rest });
    files[`${folder}/${name}/${chunkKey(shape.map(() => 0))}`] = labels
      ? Buffer.concat(encodeStringChunk(labels))
      : Buffer.from(new Float64Array(shape.reduce((a, b) => a * b, 1)).map((_, i) => value(i)).buffer);
  }
  return files;
}

/** NetCDF 3 with two records of the int16 variables `names`, on (time, x = 3). Variable k holds 100 k + 0, 1, 2… */
export function classic(version, names) {
  const integer = (size, value) => Buffer.from(value.toString(16).padStart(2 * size, "0"), "hex");
  const count = (value) => integer(version === 5 ? 8 : 4, value);
  const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
  const text = (words) => [count(words.length), padded(Buffer.from(words))];
  const list = (tag, items) => [integer(4, tag), count(items.length), items];
  const header = (start) =>
    Buffer.concat(
      [
        [Buffer.from(`CDF${String.fromCharCode(version)}`), count(2)],
        list(10, [
          [text("time"), count(0)],
          [text("x"), count(3)],
        ]),
        list(12, []),
        list(
          11,
          names.map((name, k) => [
            [text(name), count(2), count(0), count(1)],
            list(12, [[text("units"), integer(4, 2), text("K")]]),
            [integer(4, 3), count(8), integer(version === 1 ? 4 : 8, start + 8 * k)],
          ]),
        ),
      ].flat(9),
    );
  const slab = (first) => Buffer.concat([0, 1, 2].map((x) => integer(2, first + x)));
  const records = [0, 3].flatMap((first) => names.map((_, k) => slab(100 * k + first)));
  return Buffer.concat([header(header(0).length), ...(names.length > 1 ? records.map(padded) : records)]);
}
