/** Made road networks and polygon layers as GeoParquet. Every place has its own random numbers, so no network is held in memory whole. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ranges } from "../../lib/arrays.ts";
import { type Column, ParquetWriter } from "../../lib/formats/parquet/write.ts";
import { mix, Random } from "../../lib/random.ts";
import { inputFolder } from "../harness.ts";

/**
 * `roads` are noded: streets of four segments between the points of a shaken lattice, some missing, and small islands.
 * `crossing` adds repeated streets, and straight motorways with no vertex on them. `corner` is the same, with nine
 * tenths of it squeezed into a hundredth of the area.
 */
export type Kind = "roads" | "crossing" | "corner";

/** x and y of each point. */
type Line = number[];

const STREET_SHARE = 0.62;
const ISLAND_SHARE = 0.06;
const SEGMENTS_PER_BLOCK = 4 * (2 * STREET_SHARE + ISLAND_SHARE);
const GROUP_ROWS = 65_536;
const GROUPS_IN_FILE = 16;
const GEO = JSON.stringify({
  version: "1.1.0",
  primary_column: "geometry",
  columns: { geometry: { encoding: "WKB", geometry_types: ["LineString"], crs: null } },
});

const chance = (place: number, use: number): number => mix(mix(place) + use) / 2 ** 32;

/** In a square from 0 to `side`, in no spatial order. */
function* streetsOf(side: number, withRepeats: boolean): Generator<Line> {
  const places = side * side;
  const corner = (place: number): Line => [
    (place % side) + 0.35 + 0.3 * chance(place, 0),
    Math.floor(place / side) + 0.35 + 0.3 * chance(place, 1),
  ];
  for (let turn = 0; turn < places; turn++) {
    const place = (turn * 1_000_003) % places;
    if (place % side === side - 1 || place + side >= places) continue;
    const [x, y] = corner(place);
    for (const [use, end] of [corner(place + 1), corner(place + side)].entries()) {
      if (chance(place, 2 + use) > STREET_SHARE) continue;
      const bent = (value: number, i: number): number => value + 0.06 * (chance(place, 10 + 10 * use + i) - 0.5);
      const between = [1, 2, 3].flatMap((i) => [x + (i * (end[0] - x)) / 4, y + (i * (end[1] - y)) / 4]).map(bent);
      const street = [x, y, ...between, ...end];
      yield street;
      if (withRepeats && chance(place, 4 + use) < 0.05) yield street.map((_, i) => street[(8 - (i & ~1)) | (i & 1)]);
    }
    const [midX, midY] = [(place % side) + 1, Math.floor(place / side) + 1];
    if (chance(place, 6) < ISLAND_SHARE)
      yield [1, 0, 0, 1, -1, 0, 0, -1, 1, 0].map((step, i) => (i & 1 ? midY : midX) + step / 10);
  }
}

function* linesOf(kind: Kind, segments: number): Generator<Line> {
  const side = Math.round(Math.sqrt(segments / SEGMENTS_PER_BLOCK));
  const knee = Math.sqrt(0.9);
  const squeeze = (share: number): number =>
    kind === "corner"
      ? Math.max((0.1 * share) / knee, 1 - (0.9 * (1 - share)) / (1 - knee))
      : 0.5 + 0.3 * (share - 0.5) + 2.8 * (share - 0.5) ** 3;
  const inMetres = (value: number, i: number): number =>
    Math.round(1000 * ((i & 1 ? 5e6 : 5e5) + 200 * side * squeeze(value / side))) / 1000;
  for (const street of streetsOf(side, kind !== "roads")) yield street.map(inMetres);
  const random = new Random(1);
  for (let left = kind === "roads" ? 0 : Math.floor(Math.sqrt(segments) / 20); left > 0; left--) {
    yield [0, 1, 2, 3].map((i) => inMetres(side * random.uniform(), i));
  }
}

/** Each line is a LineString or, with `isRing`, the shell of a Polygon. */
function geometryOf(lines: readonly Line[], isRing = false): Column {
  const bytes = Buffer.alloc(lines.reduce((size, line) => size + (isRing ? 13 : 9) + 8 * line.length, 0));
  const offsets = new Uint32Array(lines.length + 1);
  let at = 0;
  for (const [row, line] of lines.entries()) {
    at = bytes.writeUInt32LE(isRing ? 3 : 2, bytes.writeUInt8(1, at));
    if (isRing) at = bytes.writeUInt32LE(1, at);
    at = bytes.writeUInt32LE(line.length / 2, at);
    for (const value of line) at = bytes.writeDoubleLE(value, at);
    offsets[row + 1] = at;
  }
  return { name: "geometry", type: "binary", bytes, offsets };
}

/** A folder with two layers, each of about this many quadrangles that fill a square: a.parquet and b.parquet. */
export function layers(polygons: number): Promise<string> {
  return inputFolder(`polygonize-layers-${polygons}`, (folder) => {
    const side = Math.round(Math.sqrt(polygons));
    for (const [layer, name] of ["a", "b"].entries()) {
      const corner = (place: number): Line =>
        [place % (side + 1), Math.floor(place / (side + 1))].map(
          (step, axis) => 5e5 + Math.round(1e5 * (step + layer / 2 + 0.4 * chance(place, 2 * layer + axis))) / 1000,
        );
      const writer = new ParquetWriter();
      for (const { from, to } of ranges(side * side, GROUP_ROWS)) {
        const ids = Array.from({ length: to - from }, (_, i) => from + i);
        const rings = ids.map((id) =>
          [0, 1, side + 2, side + 1, 0].flatMap((step) => corner(id + Math.floor(id / side) + step)),
        );
        writer.add([
          geometryOf(rings, true),
          { name: `${name}_id`, type: "int64", values: Float64Array.from(ids) },
          { name: `${name}_use`, type: "string", values: ids.map((id) => `use ${mix(id + layer) % 7}`) },
        ]);
      }
      writeFileSync(
        join(folder, `${name}.parquet`),
        Buffer.concat(writer.finish({ geo: GEO.replace("LineString", "Polygon") })),
      );
    }
  });
}

/** A folder of files with about this many segments in all. */
export function network(kind: Kind, segments: number): Promise<string> {
  return inputFolder(`polygonize-${kind}-${segments}`, (folder) => {
    const lines = linesOf(kind, segments);
    for (let file = 0, isDone = false; !isDone; file++) {
      const writer = new ParquetWriter();
      for (let groups = 0; groups < GROUPS_IN_FILE && !isDone; groups++) {
        const group: Line[] = [];
        while (group.length < GROUP_ROWS && !isDone) {
          const next = lines.next();
          if (next.done) isDone = true;
          else group.push(next.value);
        }
        writer.add([geometryOf(group)]);
      }
      writeFileSync(join(folder, `lines-${file}.parquet`), Buffer.concat(writer.finish({ geo: GEO })));
    }
  });
}
