import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { bytesOf } from "../../../lib/arrays.ts";
import { encodeNpy, openNpy, readValues } from "../../../lib/formats/npy.ts";
import { openParquet, toTexts } from "../../../lib/formats/parquet/read.ts";
import { encodeParquet } from "../../../lib/formats/parquet/write.ts";
import { arrayMetadata, encodeStringChunk, groupMetadata } from "../../../lib/formats/zarr/write.ts";
import { memorySource } from "../../../lib/source.ts";
import { arrayOf } from "../../formats/open-array.ts";
import { sampleTable } from "../../formats/sample-table.ts";
import { temporaryFolder } from "../../support/files.ts";
import { filesIn } from "../support/files-in.ts";
import { needing, python } from "../support/peers.ts";

const PYTHON = ["pyarrow", "zarr"];
const inPython = (args) => python(args, PYTHON);
const test = needing(PYTHON);
const run = async (folder, code) =>
  JSON.parse(await inPython(["-c", `import json, os; os.chdir(${JSON.stringify(folder)})\n${code}`]));

test("Arrow reads the Parquet that is written", async () => {
  const tables = [0, 1, 130, 66_000].map(sampleTable);
  const folder = temporaryFolder(
    Object.fromEntries(tables.map(({ columns }, i) => [i, Buffer.concat(encodeParquet(columns))])),
  );
  const read = await run(
    folder,
    `import pyarrow.parquet as pq
print(json.dumps([pq.read_table(name).to_pylist() for name in "0123"], default=list))`,
  );
  const asJson = (rows) => JSON.stringify(rows, (_, value) => (value instanceof Uint8Array ? [...value] : value));
  expect(read.map((rows, i) => asJson(rows) === asJson(tables[i].rows))).toEqual([true, true, true, true]);
});

test("Arrow's Parquet is read in every codec and both versions of page", async () => {
  const folder = temporaryFolder();
  const names = await run(
    folder,
    `import pyarrow as pa, pyarrow.parquet as pq
rows = range(3000)
table = pa.table({"n": rows, "word": [f"w{i % 7}" if i % 5 else None for i in rows], "list": [[i] * (i % 3) for i in rows], "none": pa.nulls(3000, pa.float64())})
for codec in ("none", "snappy", "gzip", "brotli", "zstd", "lz4"):
    for version in ("1.0", "2.0"):
        pq.write_table(table, codec + version, compression=codec, data_page_version=version, data_page_size=999, write_batch_size=400)
print(json.dumps(os.listdir()))`,
  );
  const column = (value) => Array.from({ length: 3000 }, (_, i) => value(i));
  const expected = [
    column(String),
    column((i) => (i % 5 ? `w${i % 7}` : null)),
    column((i) => JSON.stringify(Array(i % 3).fill(String(i)))),
    column(() => null),
  ];
  expect(names).toHaveLength(12);
  for (const name of names) {
    const file = await openParquet(memorySource(name, readFileSync(join(folder, name))));
    expect((await file.read(0, ["n", "word", "list", "none"])).map(toTexts), name).toEqual(expected);
  }
});

test("xarray and NumPy read the arrays that are written, and theirs are read", async () => {
  const arrays = new Map([
    ["v", { shape: [3], chunkShape: [2], dtype: "float64", fill: Number.NaN, dimensions: ["city"] }],
    ["city", { shape: [3], chunkShape: [3], dtype: "string", fill: "", dimensions: ["city"] }],
  ]);
  const folder = temporaryFolder({
    "g.zarr/zarr.json": groupMetadata(arrays),
    ...Object.fromEntries([...arrays].map(([name, array]) => [`g.zarr/${name}/zarr.json`, arrayMetadata(array)])),
    "g.zarr/v/c/0": bytesOf(Float64Array.of(1.5, 2.5)),
    "g.zarr/city/c/0": Buffer.concat(encodeStringChunk(["Montréal", "", "Oslo"])),
    "a.npy": Buffer.concat(encodeNpy(Int16Array.of(1, -2, 3), [3])),
  });
  const read = await run(
    folder,
    `import numpy as np, xarray as xr, zarr
data = xr.open_zarr("g.zarr", consolidated=True)
values = np.arange(12).reshape(3, 4)
np.save("b.npy", np.asfortranarray(values.astype(">i8")))
zarr.create_array("f.zarr", data=values, chunks=(2, 3), order="F", zarr_format=2)
zarr.create_array("s.zarr", data=values.astype("f4"), chunks=(1, 2), shards=(2, 4))
print(json.dumps([data.v.fillna(-1).values.tolist(), data.city.values.tolist(), np.load("a.npy").tolist()]))`,
  );
  expect(read).toEqual([
    [1.5, 2.5, -1],
    ["Montréal", "", "Oslo"],
    [1, -2, 3],
  ]);

  const open = (...path) => {
    try {
      return memorySource(path.join("/"), readFileSync(join(folder, ...path)));
    } catch {
      return undefined;
    }
  };
  const array = await openNpy(open("b.npy"));
  expect([array.fortranOrder, ...(await readValues(open("b.npy"), array, 0, 4))]).toEqual([true, 0, 4, 8, 1]);
  for (const name of ["f.zarr", "s.zarr"]) {
    const stored = await arrayOf(filesIn(folder, name));
    expect([...(await stored.read([1, 1], [2, 3]))]).toEqual([5, 6, 7, 9, 10, 11]);
  }
});
