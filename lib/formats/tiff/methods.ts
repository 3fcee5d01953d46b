/** The PROJ terms of a projection that a file spells out key by key. */
import { GEO_KEY, type GeoKeys } from "./metadata.ts";

/** Writers differ over which of several keys holds a parameter, so each has a list. */
const PARAMETERS = {
  lat_0: [3081, 3085, 3089],
  lon_0: [3080, 3084, 3088],
  lat_1: [3078],
  lat_2: [3079],
  k_0: [3092, 3093],
  x_0: [3082, 3086, 3090],
  y_0: [3083, 3087, 3091],
  alpha: [3094],
  gamma: [3096],
  poleLongitude: [3095],
} as const;

type Values = Readonly<Partial<Record<keyof typeof PARAMETERS, number>>>;
type Terms = Readonly<Record<string, string | number | true | undefined>>;

const centred =
  (proj: string) =>
  ({ lat_0, lon_0, k_0 }: Values): Terms => ({ proj, lat_0, lon_0, k_0 });
const conic =
  (proj: string) =>
  ({ lat_0, lon_0, lat_1, lat_2 }: Values): Terms => ({ proj, lat_0, lon_0, lat_1, lat_2 });
const cylindrical =
  (proj: string) =>
  ({ lat_0, lon_0, lat_1 }: Values): Terms => ({ proj, lat_0, lon_0, lat_ts: lat_1 ?? 0 });
const oblique = ({ lat_0, lon_0, k_0, alpha, gamma }: Values): Terms =>
  // The Swiss and Hungarian grids, where the general formulas are singular.
  alpha === 90 && (gamma ?? 90) === 90
    ? { proj: "somerc", lat_0, lon_0, k_0 }
    : { proj: "omerc", lat_0, lonc: lon_0, k_0, alpha, gamma };

/** By the code of the method in the GeoTIFF standard. */
const METHODS: Readonly<Record<number, ((values: Values) => Terms) | undefined>> = {
  1: centred("tmerc"),
  3: (values) => ({ ...oblique(values), proj: "omerc", lonc: values.lon_0, alpha: values.alpha, no_uoff: true }),
  7: ({ lat_0, lon_0, lat_1, k_0 }) => ({
    proj: "merc",
    lon_0,
    ...(lat_1 || lat_0 ? { lat_ts: lat_1 || lat_0 } : { k_0 }),
  }),
  8: conic("lcc"),
  9: (values) => ({ ...centred("lcc")(values), lat_1: values.lat_0 }),
  10: centred("laea"),
  11: conic("aea"),
  12: centred("aeqd"),
  13: conic("eqdc"),
  14: centred("stere"),
  15: ({ lat_0, lat_1, lon_0, poleLongitude, k_0 }) => {
    const trueScale = lat_1 ?? lat_0 ?? 90;
    const scale = Math.abs(trueScale) === 90 ? { k_0 } : { lat_ts: trueScale };
    return { proj: "stere", lat_0: trueScale < 0 ? -90 : 90, lon_0: poleLongitude ?? lon_0, ...scale };
  },
  16: centred("sterea"),
  17: cylindrical("eqc"),
  18: centred("cass"),
  22: centred("poly"),
  24: centred("sinu"),
  26: centred("nzmg"),
  27: (values) => ({ ...centred("tmerc")(values), axis: "wsu" }),
  28: cylindrical("cea"),
  9815: oblique,
};

/** Undefined for a method that is not listed. The false origin is in units of `metresPerUnit`. */
export function projectionTerms(keys: GeoKeys, metresPerUnit: number): string | undefined {
  const values: Values = Object.fromEntries(
    Object.entries(PARAMETERS).map(([name, ids]) => [
      name,
      ids.map((id) => keys.get(id)?.[0]).find((value) => value !== undefined),
    ]),
  );
  const terms = METHODS[keys.get(GEO_KEY.method)?.[0] ?? 0]?.(values);
  if (!terms) return undefined;
  return Object.entries<Terms[string]>({
    ...terms,
    x_0: (values.x_0 ?? 0) * metresPerUnit,
    y_0: (values.y_0 ?? 0) * metresPerUnit,
  })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => (value === true ? `+${name}` : `+${name}=${value}`))
    .join(" ");
}
