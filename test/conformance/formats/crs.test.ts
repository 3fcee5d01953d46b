import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { crsOf, WGS84 } from "../../../lib/crs/crs.ts";
import { projJsonOf, sameCrs } from "../../../lib/crs/system.ts";
import { chooseOperation, openTransform } from "../../../lib/crs/transform.ts";
import { temporaryFolder } from "../../support/files.ts";
import { needing, python } from "../support/peers.ts";

const PYTHON = ["osgeo"];
const inPython = (args) => python(args, PYTHON);
const test = needing(PYTHON);
/** National grids and world systems with every listed projection, odd units, and other prime meridians. */
const CODES = [
  27700, 2154, 25832, 32633, 3857, 3395, 3035, 5070, 2263, 2223, 28992, 2056, 3375, 3078, 5514, 27572, 3031, 3413, 5041,
  2193, 27200, 3068, 5880, 4087, 6933, 3994, 2053, 24200, 31467, 4269, 4807, 4258, 7415,
];
const SET_UP = `import json, os, sys
os.environ["PROJ_DATA"] = sys.prefix + "/share/proj"
os.environ["PROJ_NETWORK"] = "OFF"
from osgeo import osr
osr.UseExceptions()
def system(text):
    made = osr.SpatialReference()
    made.SetFromUserInput(text)
    made.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return made
`;

test("PROJ places a point by the PROJJSON as it does by the input's WKT or code", async () => {
  const forms = JSON.parse(
    await inPython([
      "-c",
      `${SET_UP}
print(json.dumps([[code, form, system(f"EPSG:{code}").ExportToWkt([f"FORMAT={form}"]) if form else f"EPSG:{code}"]
    for code in ${JSON.stringify(CODES)} for form in ("", "WKT1", "WKT1_ESRI", "WKT2")]))`,
    ]),
  );
  for (const form of forms) {
    form.push(await projJsonOf(crsOf(form[2])));
    expect(await sameCrs(crsOf(form[2]), `EPSG:${form[0]}`), `${form[0]} as ${form[1]}`).toBe(true);
  }
  const file = join(temporaryFolder(), "forms.json");
  writeFileSync(file, JSON.stringify(forms));
  const wrong = await inPython([
    "-c",
    `${SET_UP}
globe = system("EPSG:4326")
for code, form, text, converted in json.load(open(sys.argv[1])):
    area, theirs, ours = system(f"EPSG:{code}").GetAreaOfUse(), system(text), system(json.dumps(converted))
    place = [0.6 * area.west_lon_degree + 0.4 * area.east_lon_degree, 0.6 * area.south_lat_degree + 0.4 * area.north_lat_degree]
    x, y, _ = osr.CoordinateTransformation(globe, theirs).TransformPoint(*place)
    lon, lat, _ = osr.CoordinateTransformation(ours, globe).TransformPoint(x, y)
    metres = 1e5 * max(abs(lon - place[0]), abs(lat - place[1]))
    if not metres < 0.05 or ours.GetAuthorityCode(None) != str(28992 if code == 7415 else code):
        print(code, form, metres, ours.GetAuthorityCode(None))`,
    file,
  ]);
  expect(wrong).toBe("");
});

test("a seeded sample of EPSG's systems, with every projection method, lies where native PROJ puts it", async () => {
  const samples = JSON.parse(
    await inPython([
      "-c",
      `${SET_UP}
import math, random
listed = [one for one in osr.GetCRSInfoListFromDatabase("EPSG") if not one.deprecated and one.bbox_valid and one.celestial_body_name == "Earth"
    and one.type in (osr.OSR_CRS_TYPE_PROJECTED, osr.OSR_CRS_TYPE_GEOGRAPHIC_2D)]
chance = random.Random(1)
chance.shuffle(listed)
by_method = {one.projection_method: one for one in listed}
globe, samples = system("EPSG:4326"), []
for one in [*by_method.values(), *listed[:int(os.environ.get("SHEAF_SYSTEMS", 60))]]:
    width = (one.east_lon_degree - one.west_lon_degree) % 360 or 360
    lon = (one.west_lon_degree + width * chance.uniform(0.3, 0.7) + 180) % 360 - 180
    lat = one.south_lat_degree + (one.north_lat_degree - one.south_lat_degree) * chance.uniform(0.3, 0.7)
    try:
        own = system(f"EPSG:{one.code}")
        point = osr.CoordinateTransformation(globe, own).TransformPoint(lon, lat)[:2]
        place = osr.CoordinateTransformation(own, globe).TransformPoint(*point)[:2]
    except RuntimeError:
        continue  # PROJ has no formulas for a few of EPSG's methods.
    if all(map(math.isfinite, point + place)):
        samples.append(dict(code=one.code, method=one.projection_method, point=point, place=place))
print(json.dumps(samples))`,
    ]),
  );
  expect(new Set(samples.map(({ method }) => method)).size).toBeGreaterThan(30);
  const wrong = [];
  for (const { code, method, point, place } of samples) {
    const operation = await chooseOperation(`EPSG:${code}`, WGS84, point);
    const xy = Float64Array.from(point);
    if (operation) (await openTransform(operation.pipeline)).forward(xy);
    const metres = 111_320 * Math.hypot((xy[0] - place[0]) * Math.cos((place[1] * Math.PI) / 180), xy[1] - place[1]);
    if (!(metres < 3)) wrong.push({ code, method, metres });
  }
  expect(wrong).toEqual([]);
});
