/** WKT 1 names projections and their parameters as GDAL or Esri please. PROJJSON wants EPSG's names and codes. */

export interface Named {
  readonly name: string;
  readonly code?: number;
}

export interface Parameter extends Named {
  readonly value: number;
  readonly kind: "angle" | "length" | "scale";
}

type Values = ReadonlyMap<string, number>;
/** EPSG's code and name, the WKT 1 names that may hold the value, and the value if none does. */
type Slot = readonly [code: number, name: string, sources: readonly string[], absent?: number];

const LATITUDES = ["latitude_of_origin", "latitude_of_center", "central_parallel"];
const LONGITUDES = ["central_meridian", "longitude_of_center", "longitude_of_origin"];
const [EASTING, NORTHING, SCALE] = [["false_easting"], ["false_northing"], ["scale_factor"]];

const LATITUDE: Slot = [8801, "Latitude of natural origin", LATITUDES];
const LONGITUDE: Slot = [8802, "Longitude of natural origin", LONGITUDES];
const PARALLEL: Slot = [8823, "Latitude of 1st standard parallel", ["standard_parallel_1"]];
const OFFSETS: Slot[] = [
  [8806, "False easting", EASTING],
  [8807, "False northing", NORTHING],
];
const UNSCALED = [LATITUDE, LONGITUDE, ...OFFSETS];
const NATURAL: Slot[] = [LATITUDE, LONGITUDE, [8805, "Scale factor at natural origin", SCALE, 1], ...OFFSETS];
const CYLINDER = [PARALLEL, LONGITUDE, ...OFFSETS];
const CONE: Slot[] = [
  [8821, "Latitude of false origin", LATITUDES],
  [8822, "Longitude of false origin", LONGITUDES],
  PARALLEL,
  [8824, "Latitude of 2nd standard parallel", ["standard_parallel_2"]],
  [8826, "Easting at false origin", EASTING],
  [8827, "Northing at false origin", NORTHING],
];
const POLAR: Slot[] = [
  [8832, "Latitude of standard parallel", ["standard_parallel_1", ...LATITUDES]],
  [8833, "Longitude of origin", LONGITUDES],
  ...OFFSETS,
];
const OBLIQUE: Slot[] = [
  [8811, "Latitude of projection centre", LATITUDES],
  [8812, "Longitude of projection centre", LONGITUDES],
  [8813, "Azimuth at projection centre", ["azimuth"]],
  [8814, "Angle from Rectified to Skew Grid", ["rectified_grid_angle", "xy_plane_rotation", "azimuth"]],
  [8815, "Scale factor at projection centre", SCALE, 1],
];
const CENTRED: Slot[] = [
  ...OBLIQUE,
  [8816, "Easting at projection centre", EASTING],
  [8817, "Northing at projection centre", NORTHING],
];
const KROVAK: Slot[] = [
  OBLIQUE[0],
  POLAR[1],
  [1036, "Co-latitude of cone axis", ["azimuth"]],
  [8818, "Latitude of pseudo standard parallel", ["pseudo_standard_parallel_1"]],
  [8819, "Scale factor on pseudo standard parallel", SCALE, 1],
  ...OFFSETS,
];

const atPole = (values: Values): boolean => Math.abs(values.get(LATITUDES[0]) ?? 0) === 90;

/** The first that matches counts. */
const METHODS: readonly (readonly [
  RegExp,
  code: number,
  name: string,
  readonly Slot[],
  when?: (values: Values) => boolean,
])[] = [
  [/^(transverse_mercator|gauss_kruger)$/, 9807, "Transverse Mercator", NATURAL],
  [/^transverse_mercator_south_orientated$/, 9808, "Transverse Mercator (South Orientated)", NATURAL],
  [
    /^lambert_conformal_conic(_2sp)?$/,
    9802,
    "Lambert Conic Conformal (2SP)",
    CONE,
    (values) => values.has("standard_parallel_2"),
  ],
  [/^lambert_conformal_conic(_1sp)?$/, 9801, "Lambert Conic Conformal (1SP)", NATURAL],
  [/^albers(_conic_equal_area)?$/, 9822, "Albers Equal Area", CONE],
  [/^mercator_auxiliary_sphere$/, 1024, "Popular Visualisation Pseudo Mercator", UNSCALED],
  [/^mercator_1sp$/, 9804, "Mercator (variant A)", NATURAL],
  [/^mercator(_2sp)?$/, 9805, "Mercator (variant B)", CYLINDER],
  [/^(oblique|double)_stereographic$/, 9809, "Oblique Stereographic", NATURAL],
  [/^(polar_)?stereographic$/, 9810, "Polar Stereographic (variant A)", NATURAL, atPole],
  [/^(polar_stereographic|stereographic_(north|south)_pole)$/, 9829, "Polar Stereographic (variant B)", POLAR],
  [/^lambert_azimuthal_equal_area$/, 9820, "Lambert Azimuthal Equal Area", UNSCALED],
  [/^cassini(_soldner)?$/, 9806, "Cassini-Soldner", UNSCALED],
  [/^polyconic$/, 9818, "American Polyconic", UNSCALED],
  [/^new_zealand_map_grid$/, 9811, "New Zealand Map Grid", UNSCALED],
  [/^(equirectangular|equidistant_cylindrical|plate_carree)$/, 1028, "Equidistant Cylindrical", CYLINDER],
  [/^(cylindrical_equal_area|behrmann)$/, 9835, "Lambert Cylindrical Equal Area", CYLINDER],
  [
    /^(hotine_oblique_mercator_azimuth|rectified_skew_orthomorphic)_center$/,
    9815,
    "Hotine Oblique Mercator (variant B)",
    CENTRED,
  ],
  [
    /^(hotine_oblique_mercator(_azimuth_natural_origin)?|rectified_skew_orthomorphic_natural_origin)$/,
    9812,
    "Hotine Oblique Mercator (variant A)",
    [...OBLIQUE, ...OFFSETS],
  ],
  [/^krovak$/, 1041, "Krovak (North Orientated)", KROVAK],
];

/** A projection that is not listed keeps its name, and its usual parameters get EPSG's. */
export function standardProjection(method: string, values: Values): { method: Named; parameters: Parameter[] } {
  const known = METHODS.find(([names, , , , when]) => names.test(method.toLowerCase()) && (when?.(values) ?? true));
  const slots =
    known?.[3] ??
    [...values.keys()].map(
      (key): Slot => [...NATURAL, PARALLEL, CONE[3]].find((slot) => slot[2].includes(key)) ?? [0, key, [key]],
    );
  return {
    method: known ? { code: known[1], name: known[2] } : { name: method.replaceAll("_", " ") },
    parameters: slots.map(([code, name, sources, absent = 0]) => ({
      code: code || undefined,
      name,
      value:
        [...sources, name.toLowerCase()].map((source) => values.get(source)).find((value) => value !== undefined) ??
        absent,
      kind: /easting|northing|height/i.test(name) ? "length" : /scale|option/i.test(name) ? "scale" : "angle",
    })),
  };
}
