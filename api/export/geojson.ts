/** GeoJSON as RFC 7946 has it: in longitude and latitude on WGS 84, with shells anticlockwise. One feature a line. */
import { writeFile } from "node:fs/promises";
import { type Crs, WGS84 } from "../../lib/crs/crs.ts";
import { labelOf } from "../../lib/crs/system.ts";
import { chooseOperation, openTransform, type Transform } from "../../lib/crs/transform.ts";
import { InputError } from "../../lib/errors.ts";
import { type Geometry, geometryOfWkb, positionsOf } from "../../lib/formats/geojson.ts";
import type { Target } from "./index.ts";
import { type Cell, describeCount, type Field, type Rows } from "./rows.ts";

export async function writeGeoJson({ name, fields, geometry, batches }: Rows, target: Target): Promise<string> {
  if (!geometry) throw new InputError(name, "has no geometry, which GeoJSON needs. Export it as .csv or .gpkg.");
  const crs = await target.crsFor(geometry.crs);
  if (!crs) {
    throw new InputError(
      name,
      "has no coordinate system, so its longitudes and latitudes are not known. State it with --crs, or export it as .gpkg.",
    );
  }
  const keys = fields.map((field) => JSON.stringify(field.name));
  let transform: Transform | undefined;
  let count = 0;
  async function* pieces(from: Crs): AsyncGenerator<string> {
    yield '{"type":"FeatureCollection","features":[';
    for await (const rows of batches()) {
      const shapes = rows.map(({ wkb }) => (wkb ? geometryOfWkb(wkb) : null));
      const positions = shapes.flatMap((shape) => (shape ? positionsOf(shape) : []));
      if (positions.length > 0) {
        transform ??= await openWayToGlobe(name, from, positions[0], target);
        moveToGlobe(name, positions, transform);
      }
      const features = rows.map(({ cells }, row) => {
        const properties = cells.map((cell, i) => `${keys[i]}:${jsonOf(cell, fields[i])}`);
        const shape = JSON.stringify(shapes[row] && rewound(shapes[row]));
        return `${count++ > 0 ? "," : ""}\n{"type":"Feature","properties":{${properties.join(",")}},"geometry":${shape}}`;
      });
      yield features.join("");
    }
    yield "\n]}\n";
  }
  await writeFile(target.path, pieces(crs));
  return describeCount(count);
}

async function openWayToGlobe(name: string, crs: Crs, [x, y]: number[], { notice }: Target): Promise<Transform> {
  const operation = await chooseOperation(crs, WGS84, [x, y]);
  if (!operation)
    throw new InputError(name, `is in ${await labelOf(crs)}, which has no way to WGS 84. Export it as .gpkg.`);
  if (operation.isBallpark)
    notice(`No shift from the datum of ${await labelOf(crs)} to WGS 84 is known, so none was made.`);
  return openTransform(operation.pipeline);
}

function moveToGlobe(name: string, positions: number[][], transform: Transform): void {
  const xy = new Float64Array(2 * positions.length).map((_, at) => positions[at >> 1][at & 1]);
  transform.forward(xy);
  for (const [i, position] of positions.entries()) {
    if (!(Math.abs(xy[2 * i]) <= 360 && Math.abs(xy[2 * i + 1]) <= 90)) {
      throw new InputError(
        name,
        `the point ${position.join(" ")} is not on the globe. Check its system, or export it as .gpkg.`,
      );
    }
    position[0] = xy[2 * i];
    position[1] = xy[2 * i + 1];
  }
}

/** A system whose axes are mirrored turns every ring round. */
function rewound(geometry: Geometry): Geometry {
  const { type, coordinates } = geometry;
  const polygons = (type === "Polygon" ? [coordinates] : type === "MultiPolygon" ? coordinates : []) as number[][][][];
  for (const rings of polygons) {
    for (const [index, ring] of rings.entries()) {
      let twiceArea = 0;
      for (let i = 1; i < ring.length; i++)
        twiceArea += (ring[i - 1][0] - ring[i][0]) * (ring[i - 1][1] + ring[i][1] - 2 * ring[0][1]);
      if (index === 0 ? twiceArea < 0 : twiceArea > 0) ring.reverse();
    }
  }
  return geometry;
}

/** A whole real keeps a decimal point, by which readers tell the field's type. JSON has no infinity. */
function jsonOf(cell: Cell, { type }: Field): string {
  if (typeof cell === "bigint") return String(cell);
  const text = JSON.stringify(cell);
  return type === "real" && /^-?\d+$/.test(text) ? `${text}.0` : text;
}
