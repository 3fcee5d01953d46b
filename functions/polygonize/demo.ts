import { makeTown } from "../../lib/polygonize/town.ts";
import type { Demo } from "../runtime/command.ts";

/** A place on the British National Grid. */
const [EAST, NORTH] = [430_000, 290_000];

export default async function demo(): Promise<Demo> {
  const features = makeTown(1).map(({ kind, points }) => {
    const coordinates = points.map(([x, y]) => [Number((EAST + x).toFixed(2)), Number((NORTH + y).toFixed(2))]);
    return JSON.stringify({ type: "Feature", properties: { kind }, geometry: { type: "LineString", coordinates } });
  });
  const crs = JSON.stringify({ type: "name", properties: { name: "urn:ogc:def:crs:EPSG::27700" } });
  return {
    files: { "town.geojson": `{"type":"FeatureCollection","crs":${crs},"features":[\n${features.join(",\n")}\n]}\n` },
    // Small leaves, so that the report shows a quadtree and the rounds of the Rem phase.
    options: { partitionSize: 300 },
  };
}
