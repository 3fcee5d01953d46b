/** `--preset blocks`: what bounds a city block, in the tags of OpenStreetMap and in the columns of Overture Maps. */
import type { Test } from "./filter.ts";

/** A file that has none of these gives nothing. */
export const BLOCK_CLASSES = ["highway", "railway", "waterway", "natural", "subtype"];
export const BLOCK_KEYS = [...BLOCK_CLASSES, "service", "area", "tunnel", "class", "road_flags", "rail_flags"];

const MAIN_ROADS = ["motorway", "trunk", "primary", "secondary", "tertiary"];
const STREETS = [
  ...MAIN_ROADS.flatMap((road) => [road, `${road}_link`]),
  ...["unclassified", "residential", "living_street", "pedestrian", "road", "busway"],
].join();
const NO_BARRIER = "is_tunnel,is_indoor,is_abandoned,is_under_construction";

/** Bridges count, or every creek would join two blocks. */
export function boundsBlock(matcher: (rule: string) => Test): Test {
  const anyOf = (...rules: string[]): Test => {
    const tests = rules.map(matcher);
    return (value) => tests.some((test) => test(value));
  };
  const isStreetOrWater = anyOf(`highway=${STREETS}`, "waterway=river,canal", "natural=coastline");
  const isTrack = matcher("railway=rail,light_rail,narrow_gauge");
  const isSiding = matcher("service");
  const isTunnel = matcher("tunnel");
  const isPassage = matcher("tunnel=building_passage");
  const isRoad = matcher("subtype=road");
  const hasStreetClass = matcher(`class=${STREETS}`);
  const isRail = matcher("subtype=rail");
  const hasTrackClass = matcher("class=light_rail,standard_gauge,narrow_gauge,broad_gauge");
  const isExcepted = anyOf("area", `road_flags=${NO_BARRIER}`, `rail_flags=${NO_BARRIER}`);
  return (value) => {
    const inOsm = isStreetOrWater(value) || (isTrack(value) && !isSiding(value));
    const isBarrier = inOsm || (isRoad(value) && hasStreetClass(value)) || (isRail(value) && hasTrackClass(value));
    return isBarrier && !isExcepted(value) && (!isTunnel(value) || isPassage(value));
  };
}
