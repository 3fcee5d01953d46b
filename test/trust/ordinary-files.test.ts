/** Every job's tables, saved as people save them, through the whole command. */
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { runCase } from "../faults/chaos.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";
import { JOBS } from "./tables.ts";

const text = (rows, delimiter = ",", end = "\n") => rows.map((row) => row.join(delimiter) + end).join("");
const cells = (rows, change) => rows.map((row) => row.map(change));
const headed = ([header, ...rows], change) => text([header.map(change), ...rows]);
const commas = (rows) => cells(rows, (cell) => cell.replace(".", ","));
const quoted = (rows) => cells(rows, (cell) => `"${cell}"`);

const SAVED = {
  "bars between cells": (rows) => text(rows, "|"),
  "semicolons and decimal commas": (rows) => text(commas(rows), ";"),
  "quoted numbers with decimal commas": (rows) => text(quoted(commas(rows))),
  "a byte-order mark and CRLF": (rows) => `\ufeff${text(rows, ",", "\r\n")}`,
  "UTF-16 and tabs": (rows) => Buffer.from(`\ufeff${text(rows, "\t", "\r\n")}`, "utf16le"),
  "capitals and spaces in the header": (rows, { keepsCase }) =>
    headed(rows, (name) => ` ${keepsCase ? name : name.toUpperCase()} `),
  "empty rows": (rows) => text(rows.flatMap((row, i) => [row, i % 2 ? [] : row.map(() => "")])),
  "NumPy's header": (rows) => `# ${text(rows)}`,
  "notes, units and a header that comes again": ([header, first, ...rows]) =>
    `# Bern, Aare\n#\n${text([header, header.map(() => "[m]"), first, header, ...rows])}# end\n`,
  "a column of remarks, and percentages": ([header, ...rows]) =>
    text(
      [header, ...cells(rows, (cell) => cell.replace(/^[-\d.]+$/, "$&%"))].map((row, i) =>
        row.toSpliced(1, 0, ["remarks", "", "seen"][i] ?? ""),
      ),
    ),
  "a column for remarks that is blank": (rows) => text(rows.map((row, i) => [...row, i === 0 ? "remarks" : ""])),
  "a title": (rows) => `Survey of 2024\n\n${text(rows)}`,
};

async function hashesOf(one, save) {
  const files = Object.fromEntries(Object.entries(one.tables).map(([name, rows]) => [name, save(rows, one)]));
  const folder = temporaryFolder(files);
  await runCase({ ...one, files }, { folder, out: join(folder, "out") });
  return dataHashes(join(folder, "out"));
}

describe.each(JOBS)("$job", (one) => {
  let clean;
  beforeAll(async () => {
    clean = await hashesOf(one, (rows) => text(rows));
  });

  test.each(Object.keys(SAVED))("gives the same bytes with %s", async (way) => {
    // knn carries remarks along as a label.
    const same = (hashes) =>
      Object.entries(hashes).filter(([key]) => !(/remarks/.test(way) && key.startsWith("points/")));
    expect(same(await hashesOf(one, SAVED[way]))).toEqual(same(clean));
  });

  test("refuses numbers whose comma may be a decimal mark or set thousands apart", async () => {
    const ambiguous = (rows) =>
      text(
        cells(rows, (cell) => cell.replace(/.*\..*/, "1,234")),
        "\t",
      );
    await expect(hashesOf(one, ambiguous)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(/\.csv: line \d.*1,234.*--decimal/),
    });
  });
});
