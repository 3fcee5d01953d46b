import { expect, test } from "vitest";
import { WGS84 } from "../../lib/crs/crs.ts";
import { chooseOperation, placeOnGlobe } from "../../lib/crs/transform.ts";

// Files form one mosaic only if their pipelines are equal, and one may name by WKT what another names by its code.
test.each([
  ["EPSG:25832", [5e5, 56e5]],
  ["EPSG:25833", [5e5, 72e5]],
  ["EPSG:25830", [44e4, 447e4]],
  ["EPSG:32760", [5e5, 81e5]],
])("the shortcut for %s is PROJ's own pipeline", async (crs, centre) => {
  expect((await placeOnGlobe(crs, centre)).operation).toEqual(await chooseOperation(crs, WGS84, centre));
});
