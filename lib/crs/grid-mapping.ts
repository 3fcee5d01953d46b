/** The coordinate system that a grid mapping of the CF conventions states. */
import { type Crs, crsOf, WGS84 } from "./crs.ts";

type Attributes = Readonly<Record<string, unknown>>;

/** By `grid_mapping_name`: PROJ's method, and the attribute behind each of its own terms. */
const METHODS: Readonly<Record<string, readonly [string, Readonly<Record<string, string>>]>> = {
  latitude_longitude: ["longlat", {}],
  albers_conical_equal_area: ["aea", {}],
  azimuthal_equidistant: ["aeqd", {}],
  lambert_azimuthal_equal_area: ["laea", {}],
  lambert_conformal_conic: ["lcc", {}],
  mercator: ["merc", { lat_ts: "standard_parallel" }],
  polar_stereographic: ["stere", { lat_ts: "standard_parallel", lon_0: "straight_vertical_longitude_from_pole" }],
  sinusoidal: ["sinu", {}],
  stereographic: ["stere", {}],
  transverse_mercator: ["tmerc", { k_0: "scale_factor_at_central_meridian" }],
  rotated_latitude_longitude: [
    "ob_tran +o_proj=longlat",
    { o_lat_p: "grid_north_pole_latitude", o_lon_p: "north_pole_grid_longitude" },
  ],
};

/**
 * Undefined if the mapping is of another kind. `metresPerUnit` is that of the grid's coordinates, in which CF gives the
 * false origin. Without a figure of the Earth it is on WGS 84.
 */
export function crsOfGridMapping(attributes: Attributes, metresPerUnit: number): Crs | undefined {
  const stated = crsOf(attributes.crs_wkt) ?? crsOf(attributes.spatial_ref) ?? crsOf(attributes.epsg_code);
  const name = String(attributes.grid_mapping_name);
  if (stated || !Object.hasOwn(METHODS, name)) return stated;
  const number = (key: string, index = 0): number => Number([attributes[key]].flat()[index] ?? Number.NaN);
  const either = (a: number, b: number): number => (Number.isNaN(a) ? b : a);
  const [method, own] = METHODS[name];
  const major = number("semi_major_axis");
  const flattening = number("inverse_flattening") || Number.NaN;
  const isSphere = Number.isNaN(flattening) && Number.isNaN(number("semi_minor_axis"));
  const radius = either(number("earth_radius"), isSphere ? major : Number.NaN);
  const hasFigure = !Number.isNaN(either(radius, major));
  if (method === "longlat" && !hasFigure) return WGS84;
  const terms: Record<string, number> = {
    lat_0: number("latitude_of_projection_origin"),
    lon_0: either(
      either(number("longitude_of_central_meridian"), number("longitude_of_projection_origin")),
      number("grid_north_pole_longitude") + 180,
    ),
    k_0: number("scale_factor_at_projection_origin"),
    x_0: metresPerUnit * number("false_easting"),
    y_0: metresPerUnit * number("false_northing"),
    pm: number("longitude_of_prime_meridian") || Number.NaN,
    ...(!own.lat_ts && {
      lat_1: number("standard_parallel"),
      lat_2: either(number("standard_parallel", 1), number("standard_parallel")),
    }),
    ...(Number.isNaN(radius)
      ? { a: major, rf: flattening, b: flattening ? Number.NaN : number("semi_minor_axis") }
      : { R: radius }),
  };
  for (const [term, key] of Object.entries(own)) terms[term] = either(number(key), terms[term] ?? Number.NaN);
  const given = Object.entries(terms).flatMap(([term, value]) => (Number.isNaN(value) ? [] : `+${term}=${value}`));
  return crsOf([`+proj=${method}`, ...given, ...(hasFigure ? [] : ["+datum=WGS84"])].join(" "));
}
