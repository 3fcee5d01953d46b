/** Every job's tables, cut into parts every few bytes: inside quoted fields, line ends and characters. */
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { runCase } from "../faults/chaos.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";
import { tableRows } from "../support/parquet.ts";
import { JOBS } from "./tables.ts";

// Real parts are megabytes long.
const cutting = vi.hoisted(() => ({ bytes: undefined, parts: 0 }));
vi.mock("../../functions/shared/text.ts", async (original) => {
  const text = await original();
  return {
    ...text,
    planScans: (id, file, layout, bytes) => text.planScans(id, file, layout, cutting.bytes ?? bytes),
    readPart: (...given) => {
      cutting.parts++;
      return text.readPart(...given);
    },
  };
});

/** The first column holds a row of numbers of its own, between line ends, quotes and wide characters. */
const noted = (rows) =>
  rows.map((row, i) => `${i === 0 ? "note" : `"€ ""${i}""\r\n${row.map(() => 7)}\r\n𝄞"`},${row}\r\n`).join("");

async function resultOf(one, encode, bytes) {
  const files = Object.fromEntries(Object.entries(one.tables).map(([name, rows]) => [name, encode(noted(rows))]));
  const folder = temporaryFolder(files);
  const out = join(folder, "out");
  Object.assign(cutting, { bytes, parts: 0 });
  await runCase({ ...one, files }, { folder, out });
  const hashes = Object.entries(await dataHashes(out));
  // A table's rows may be dealt to other parts.
  const tables = new Set(hashes.flatMap(([key]) => /^(\w+)\/part-/.exec(key)?.[1] ?? []));
  return {
    rows: await Promise.all([...tables].map((table) => tableRows(out, table))),
    others: hashes.filter(([key]) => !key.endsWith(".parquet")),
  };
}

describe.each(JOBS)("$job", (one) => {
  test.each([
    ["UTF-8", (text) => text],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ])("gives the same result from %s wherever it is cut", async (_, encode) => {
    const whole = await resultOf(one, encode);
    const partsOfWhole = cutting.parts;
    for (const bytes of [11, 16]) {
      expect(await resultOf(one, encode, bytes)).toEqual(whole);
      expect(cutting.parts).toBeGreaterThan(partsOfWhole);
    }
  });
});
