/** Results against GEOS, momepy, GeoPandas and pyproj, whole and in many partitions. */

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { sheafJson } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/files.ts";
import { parquetRows } from "../../support/parquet.ts";
import { findPeer, needing, python } from "../support/peers.ts";

const MODULES = ["geopandas", "momepy", "pyproj", "pyogrio", "pyarrow"];
const ORACLE = fileURLToPath(new URL("oracle.py", import.meta.url));
const SIZES = ["", "--partition-size 60", "--partition-size 4"];

needing(MODULES).each([
  ["lines", "lines.parquet --snap 0", SIZES],
  ["blocks", "streets.parquet --preset blocks --within area.fgb", SIZES],
  ["overlay", "b.shp a.gpkg --carry name,rate --dissolve use,wet", SIZES],
  ["parcels", "borders.fgb --points points.csv --carry owner --min-area 9000", SIZES],
  ["areas", "a.gpkg b.geojson", ["--to-crs EPSG:4326", "--to-crs EPSG:3857 --partition-size 1"]],
])("%s: %s", async (name, command, variants) => {
  const folder = temporaryFolder();
  await python([ORACLE, name, folder], MODULES);
  const outs = variants.map((_, i) => join(folder, `out-${i}`));
  for (const [i, variant] of variants.entries()) {
    const words = `${command} ${variant}`.trim().split(" ");
    const args = words.map((word) => (/\.[a-z]+$/.test(word) ? join(folder, word) : word));
    await sheafJson(["polygonize", ...args, "--out", outs[i], "--workers", 1]);
  }
  await python([ORACLE, name, folder, ...outs], MODULES);
});

needing("osmium")("relations and closed ways label faces, unless the extract cuts them open", async () => {
  const folder = temporaryFolder();
  const corners = [
    [0, 0],
    [9, 0],
    [9, 9],
    [0, 9],
    [2, 2],
    [4, 2],
    [4, 4],
    [12, 0],
    [14, 0],
    [14, 2],
    [12, 5],
    [14, 5],
    [14, 7],
  ];
  const lines = [
    ...corners.map(([x, y], i) => `n${i + 1} x${x / 1e4} y${y / 1e4}`),
    "w1 Nn1,n2,n3",
    "w2 Thighway=path Nn1,n4,n3",
    "w3 Nn5,n6,n7,n5",
    "w4 Tbuilding=shed Nn8,n9,n10,n8",
    "w5 Nn11,n12,n13,n11",
    "r1 Ttype=multipolygon,building=school Mw1@outer,w2@outer,w3@inner,w3@inner,n1@label",
    "r2 Ttype=multipolygon,building=cut Mw99@outer,w5@inner",
    "r3 Ttype=route,building=no_area Mw1@",
  ];
  const [text, input, out] = ["a.opl", "a.osm.pbf", "out"].map((name) => join(folder, name));
  writeFileSync(text, `${lines.join("\n")}\n`);
  execFileSync(findPeer("osmium"), ["cat", text, "-o", input]);
  const options = ["--keep", "building", "--carry", "building", "--tables", "labels", "--partition-size", 2];
  const { summary, warnings } = await sheafJson(["polygonize", input, "--out", out, ...options]);
  const column = async (table, name) => {
    const parts = readdirSync(join(out, table)).map((part) => parquetRows(readFileSync(join(out, table, part))));
    return (await Promise.all(parts))
      .flat()
      .map((row) => row[name])
      .sort();
  };
  expect(summary).toMatchObject({ faces: 4, holes: 1, segments: 13 });
  expect(await column("labels", "source_row")).toEqual([-1, 4]);
  expect(await column("overlay", "building")).toEqual(["school", "shed"]);
  expect(warnings.join()).toMatch(/relations that the extract cuts open.*: 1/);
});
