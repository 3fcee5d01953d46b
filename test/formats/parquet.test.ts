import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { TransientError } from "../../lib/errors.ts";
import { compressorsFor } from "../../lib/formats/parquet/pages.ts";
import { openParquet, toNumbers, toTexts } from "../../lib/formats/parquet/read.ts";
import { encodeParquet, ParquetWriter } from "../../lib/formats/parquet/write.ts";
import { memorySource } from "../../lib/source.ts";
import { parquetRows } from "../support/parquet.ts";
import { sampleTable } from "./sample-table.ts";

const sourceOf = (pieces) => memorySource("t.parquet", Buffer.concat(pieces));

test.each([0, 1, 2, 33, 129, 130, 66_000])("a table of %i rows reads back", async (count) => {
  const { rows, columns } = sampleTable(count);
  const read = await parquetRows(Buffer.concat(encodeParquet(columns)));
  expect(read.length).toBe(count);
  expect(read.find((row, i) => !isDeepStrictEqual(row, rows[i]))).toBeUndefined();
});

test("batches become row groups, which are read by column", async () => {
  const [first, second] = [sampleTable(5), sampleTable(9)];
  const writer = new ParquetWriter();
  writer.add(first.columns);
  writer.add(second.columns);
  const file = await openParquet(sourceOf(writer.finish({ geo: "{}" })));
  expect(file.groups).toMatchObject([
    { firstRow: 0, rows: 5 },
    { firstRow: 5, rows: 9 },
  ]);
  expect(file.metadata("geo")).toBe("{}");
  expect(
    file.columns
      .slice(5)
      .map(({ kind }) => kind)
      .join(),
  ).toBe("integer,real,bool,text,text,binary,other");
  const [face, far] = await file.read(1, ["face", "far"]);
  expect([...toNumbers(face)]).toEqual(second.rows.map((row) => row.face ?? Number.NaN));
  expect([...toNumbers(far)]).toEqual(second.rows.map((row) => row.far));
  expect(toTexts(far)).toEqual(second.rows.map((row) => String(row.far)));
});

test("a cut file is bad input, and a store's fault is not", async () => {
  const bytes = Buffer.concat(encodeParquet(sampleTable(50).columns));
  await expect(openParquet(sourceOf([bytes.subarray(0, 900)]))).rejects.toThrow(
    /^t.parquet: is not Parquet, or is cut/,
  );
  const failing = { ...sourceOf([bytes]), read: () => Promise.reject(new TransientError("slow down")) };
  await expect(openParquet(failing)).rejects.toBeInstanceOf(TransientError);
});

test("LZ4 pages are read in Hadoop's frames, and as one bare block", async () => {
  const { LZ4 } = await compressorsFor([]);
  const block = [0x30, 1, 2, 3];
  const frame = [0, 0, 0, 3, 0, 0, 0, 4, ...block];
  expect([...LZ4(Uint8Array.from([...frame, ...frame]), 6)]).toEqual([1, 2, 3, 1, 2, 3]);
  expect([...LZ4(Uint8Array.of(0x80, 1, 2, 3, 4, 5, 6, 7, 8), 8)]).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  expect(() => LZ4(Uint8Array.from([...frame, ...frame.slice(0, -1)]), 6)).toThrow();
});
