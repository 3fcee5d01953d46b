/** Every job's tables, saved as people save them, through the whole command. */
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { runCase } from "../faults/chaos.ts";
import { dataHashes, temporaryFolder } from "../support/files.ts";

const tableOf = (text) => text.split(" ").map((row) => row.split(","));
const JOBS = [
  {
    job: "polygonize",
    tables: { "a.csv": tableOf("x1,y1,x2,y2 0,0,2.5,0 2.5,0,1.25,3 1.25,3,0,0 1.25,3,4,4.5") },
  },
  {
    job: "mesh",
    tables: {
      "vertices.csv": tableOf("x,y,z,f 0,0,0,0.5 1.5,0,0,2 0,1.5,0,1.25 0,0,1.5,3 2,2,2.5,-0.75"),
      "tets.csv": tableOf("v0,v1,v2,v3 0,1,2,3 1,2,3,4"),
    },
    options: { compute: ["critical"] },
  },
  { job: "knn", tables: { "a.csv": tableOf("x,y 0,0.5 1.25,2 3,-1.5 4.75,4 9,0.25") }, options: { neighbors: 2 } },
  { job: "apsp", tables: { "a.csv": tableOf("source,target,weight é,b,1.5 b,c,2 c,é,7.25 c,d,0.5") } },
  {
    job: "fit",
    // Its header holds labels, which the result keeps as they are spelt.
    keepsCase: true,
    tables: { "a.csv": tableOf("a,b 1.5,2 2.25,3.5 0.5,7 4,1.75 3.5,2.5 2,9.25 1.25,4 6.5,3 2.75,5.5 3,1.5") },
    options: { types: [4] },
  },
];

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
    expect(await hashesOf(one, SAVED[way])).toEqual(clean);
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
