/** CSV in UTF-8, with every text quoted and any geometry as well-known text. */
import { createReadStream } from "node:fs";
import { appendFile, rename, writeFile } from "node:fs/promises";
import { stringify } from "csv-stringify/sync";
import { geometryOfWkb, wktOfGeometry } from "../../lib/formats/geojson.ts";
import type { Target } from "./index.ts";
import { type Cell, describeCount, freeName, type Rows } from "./rows.ts";

/** What a spreadsheet takes for the start of a formula, in the full-width forms too. */
const FORMULA = /^\s*[-+=@－＋＝＠]|^[\t\r]/;
const SIGNED_NUMBER = /^[-+](\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

const OPTIONS = {
  quoted_string: true,
  cast: {
    string: (text: string) => (FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text),
    number: (value: number) => (Number.isFinite(value) ? String(value) : value > 0 ? "inf" : "-inf"),
    boolean: String,
  },
};

export async function writeCsv({ fields, geometry, batches }: Rows, { path }: Target): Promise<string> {
  const names = fields.map(({ name }) => name);
  let count = 0;
  let isAscii = true;
  const encode = (records: readonly Cell[][]): Buffer => {
    const text = stringify([...records], OPTIONS);
    const bytes = Buffer.from(text);
    isAscii &&= bytes.length === text.length;
    return bytes;
  };
  async function* pieces(): AsyncGenerator<Buffer> {
    // GDAL takes a column of this name for the geometry.
    yield encode([geometry ? [...names, freeName("WKT", names)] : names]);
    for await (const rows of batches()) {
      count += rows.length;
      yield encode(
        rows.map(({ cells, wkb }) => (geometry ? [...cells, wkb ? wktOfGeometry(geometryOfWkb(wkb)) : null] : cells)),
      );
    }
  }
  await writeFile(path, pieces());
  if (!isAscii) await addByteOrderMark(path);
  return describeCount(count);
}

/** Without it, Excel garbles all but ASCII. Some other programs take it for part of the first name. */
async function addByteOrderMark(path: string): Promise<void> {
  const marked = `${path}.marked`;
  await appendFile(marked, "\uFEFF");
  await writeFile(marked, createReadStream(path), { flag: "a" });
  await rename(marked, path);
}
