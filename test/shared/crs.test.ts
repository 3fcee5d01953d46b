import { expect, test } from "vitest";
import { crsOf, WGS84 } from "../../lib/crs/crs.ts";
import { commonCrs, horizontalOf, projJsonOf, sameCrs, verticalOf, wktOf } from "../../lib/crs/system.ts";
import { chooseOperation, openTransform, placeOnGlobe } from "../../lib/crs/transform.ts";

const esriUtm = (zone) =>
  `PROJCS["WGS_1984_UTM_Zone_${zone}N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",${6 * zone - 183}],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]`;

async function toGlobe(crs, point) {
  const xy = Float64Array.from(point);
  (await openTransform((await chooseOperation(crs, WGS84, point)).pipeline)).forward(xy);
  return [...xy];
}

test.each([
  [" epsg:27700 ", "EPSG:27700"],
  ["urn:ogc:def:crs:EPSG::27700", "EPSG:27700"],
  ["http://www.opengis.net/def/crs/EPSG/0/27700", "EPSG:27700"],
  ["urn:ogc:def:crs:OGC:1.3:CRS84", WGS84],
  ["EPSG:27700+5701", "EPSG:27700+EPSG:5701"],
  ["Amersfoort", undefined],
  ["PROJCS[", undefined],
  ["{", undefined],
])("%s is %s", (text, crs) => {
  expect(crsOf(text)).toBe(crs);
});

test("what PROJ does not know is undefined, and leaves it working", async () => {
  for (const text of ["EPSG:1", 'PROJCS["x"]', "+proj=unheard", '{"type":"ProjectedCRS"}', "EPSG:5703"]) {
    expect(await horizontalOf(crsOf(text))).toBeUndefined();
  }
  expect(await horizontalOf("EPSG:2263")).toMatchObject({ isGeographic: false, unit: expect.closeTo(1200 / 3937, 12) });
  expect(await horizontalOf("EPSG:4807")).toMatchObject({ isGeographic: true, unit: 0.9 });
});

test("heights have a unit, a direction and a reference", async () => {
  expect(await verticalOf("EPSG:5715")).toEqual({ metresPerUnit: 1, isDepth: true, isEllipsoidal: false });
  expect(await verticalOf("EPSG:4979")).toEqual({ metresPerUnit: 1, isDepth: false, isEllipsoidal: true });
  expect((await verticalOf(crsOf("EPSG:2263+6360"))).metresPerUnit).toBeCloseTo(1200 / 3937, 12);
  expect(await verticalOf("EPSG:27700")).toBeUndefined();
});

test("systems are compared by meaning", async () => {
  expect(await sameCrs(esriUtm(32), "EPSG:32632")).toBe(true);
  expect(await sameCrs("EPSG:5555", "EPSG:25832")).toBe(true);
  expect(await sameCrs(await wktOf("EPSG:31467"), "EPSG:31467")).toBe(true);
  expect(await sameCrs("EPSG:25832", "EPSG:32632")).toBe(false);
  const files = [32, 33].map((zone) => ({ name: `${zone}.shp`, crs: esriUtm(zone) }));
  await expect(commonCrs(files, "Choose one.")).rejects.toThrow(
    /^33.shp: is in .*33N, but 32.shp is in .*32N. Choose one/,
  );
});

test("PROJJSON has the code that a system earns, and keeps a stated shift", async () => {
  expect((await projJsonOf(esriUtm(32))).id).toEqual({ authority: "EPSG", code: 32632 });
  expect((await projJsonOf("EPSG:5555")).id.code).toBe(25832);
  const local = crsOf("+proj=tmerc +lon_0=10.3 +ellps=bessel +towgs84=598,74,418");
  const written = await projJsonOf(local);
  expect(written.type).toBe("BoundCRS");
  expect(await toGlobe(crsOf(written), [100, 5e6])).toEqual(await toGlobe(local, [100, 5e6]));
});

test("the datum shift is that of the data's area", async () => {
  const shiftAt = async (point) =>
    (await chooseOperation("EPSG:4267", WGS84, point)).pipeline.match(/\+x=\S+ \+y=\S+/)[0];
  expect(await shiftAt([-150, 64])).toBe("+x=-5 +y=135");
  expect(await shiftAt([-122, 46])).toBe("+x=-8 +y=159");
  // The Airy transit circle at Greenwich lies 102 m west of the meridian of WGS 84. Helmert's shift is good to 10 m.
  expect((await toGlobe("EPSG:4277", [0, 51.4773]))[0]).toBeCloseTo(-0.0016, 4);
});

test.each([32601, 32632, 32760])("the shortcut for EPSG:%i is PROJ's own pipeline", async (code) => {
  const { operation } = await placeOnGlobe(`EPSG:${code}`, [5e5, 5e6]);
  expect(operation).toEqual(await chooseOperation(`EPSG:${code}`, WGS84, [5e5, 5e6]));
});
