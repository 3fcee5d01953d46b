import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { crsOf, geoParquetCrs } from "../../lib/crs/crs.ts";
import { temporaryFolder } from "../support/files.ts";
import { python } from "./support/peers.ts";

/** National grids and world systems with every listed projection, odd units, and other prime meridians. */
const CODES = [
  27700, 2154, 25832, 32633, 3857, 3395, 3035, 5070, 2263, 2223, 28992, 2056, 3375, 3078, 5514, 27572, 3031, 3413, 5041,
  2193, 27200, 3068, 5880, 4087, 6933, 3994, 2053, 24200, 31467, 4269, 4807, 4258, 7415,
];
const SET_UP = `import json, os, sys
os.environ["PROJ_DATA"] = sys.prefix + "/share/proj"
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
    await python([
      "-c",
      `${SET_UP}
print(json.dumps([[code, form, system(f"EPSG:{code}").ExportToWkt([f"FORMAT={form}"]) if form else f"EPSG:{code}"]
    for code in ${JSON.stringify(CODES)} for form in ("", "WKT1", "WKT1_ESRI", "WKT2")]))`,
    ]),
  );
  const warnings = [];
  for (const form of forms) form.push(await geoParquetCrs(crsOf(form[2]), (warning) => warnings.push(warning)));
  // The list of codes has no WKT for systems on the Paris meridian.
  expect(warnings).toEqual([27572, 4807].map((code) => expect.stringContaining(`EPSG:${code} has no definition`)));
  const file = join(temporaryFolder(), "forms.json");
  writeFileSync(file, JSON.stringify(forms.filter((form) => form[3] !== null)));
  const wrong = await python([
    "-c",
    `${SET_UP}
globe = system("EPSG:4326")
for code, form, text, converted in json.load(open(sys.argv[1])):
    area, theirs, ours = system(f"EPSG:{code}").GetAreaOfUse(), system(text), system(json.dumps(converted))
    place = [0.6 * area.west_lon_degree + 0.4 * area.east_lon_degree, 0.6 * area.south_lat_degree + 0.4 * area.north_lat_degree]
    x, y, _ = osr.CoordinateTransformation(globe, theirs).TransformPoint(*place)
    lon, lat, _ = osr.CoordinateTransformation(ours, globe).TransformPoint(x, y)
    metres = 1e5 * max(abs(lon - place[0]), abs(lat - place[1]))
    # PROJ does not know Esri's name of this datum when it reads PROJJSON, and so leaves out its shift.
    if not metres < (200 if (code, form) == (27200, "WKT1_ESRI") else 0.05) or (form != "WKT1_ESRI" and code != 7415 and ours.GetAuthorityCode(None) != str(code)):
        print(code, form, metres, ours.GetAuthorityCode(None))`,
    file,
  ]);
  expect(wrong).toBe("");
});
