/** Each CF grid mapping places a point where pyproj's reading of the same attributes does. */
import { expect } from "vitest";
import { crsOfGridMapping } from "../../../lib/crs/grid-mapping.ts";
import { wktOf } from "../../../lib/crs/system.ts";
import { needing, python } from "../support/peers.ts";

const test = needing("pyproj");
const origin = {
  latitude_of_projection_origin: 40,
  longitude_of_projection_origin: 10,
  false_easting: 7,
  false_northing: 9,
};
const conic = { latitude_of_projection_origin: 40, longitude_of_central_meridian: 10 };
const polar = { latitude_of_projection_origin: -90, straight_vertical_longitude_from_pole: -45 };
const MAPPINGS = [
  ["albers_conical_equal_area", { ...conic, standard_parallel: [30, 50] }],
  ["azimuthal_equidistant", origin],
  ["lambert_azimuthal_equal_area", { ...origin, semi_major_axis: 6378388, inverse_flattening: 297 }],
  ["lambert_conformal_conic", { ...conic, standard_parallel: 40, earth_radius: 6371229 }],
  ["mercator", { longitude_of_projection_origin: 10, standard_parallel: 20 }],
  ["polar_stereographic", { ...polar, standard_parallel: -71 }],
  ["polar_stereographic", { ...polar, scale_factor_at_projection_origin: 0.99 }],
  ["sinusoidal", { longitude_of_projection_origin: 10, semi_major_axis: 6378137, semi_minor_axis: 6356000 }],
  ["stereographic", { ...origin, scale_factor_at_projection_origin: 0.99 }],
  ["transverse_mercator", { ...conic, scale_factor_at_central_meridian: 0.9996 }],
  ["rotated_latitude_longitude", { grid_north_pole_latitude: 39.25, grid_north_pole_longitude: -162 }],
];
const PLACES = `
import json, sys, pyproj
def place(crs):
    x, y = (3, 2) if crs.is_geographic else (3e5, 2e5)
    return pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
print(json.dumps([[place(pyproj.CRS(wkt)), place(pyproj.CRS.from_cf(cf))] for wkt, cf in json.loads(sys.argv[1])]))`;

test("grid mappings mean what they do to pyproj", async () => {
  const cases = [];
  for (const [grid_mapping_name, parameters] of MAPPINGS) {
    const attributes = { grid_mapping_name, ...parameters };
    cases.push([await wktOf(crsOfGridMapping(attributes, 1)), attributes]);
  }
  const places = JSON.parse(await python(["-c", PLACES, JSON.stringify(cases)], ["pyproj"]));
  for (const [i, [own, peer]] of places.entries()) {
    expect.soft(Math.hypot(own[0] - peer[0], own[1] - peer[1]), MAPPINGS[i][0]).toBeLessThan(1e-8);
  }
});
