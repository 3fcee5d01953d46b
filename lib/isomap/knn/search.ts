/** Exact neighbours among points that are all in memory. */
import { place } from "../points/space.ts";
import type { Points, Space } from "../points/types.ts";
import { suitsTree } from "./method.ts";
import { countOf, inMetric, type Numbered, numbered, selectLists } from "./neighbors.ts";
import { scanFor, scanWithin } from "./scan.ts";
import { TreeSearch } from "./tree.ts";
import type { Neighbors } from "./types.ts";

/** Of raw points. Without queries, each point of the base gets its neighbours but itself. */
export function nearestNeighbors(base: Points, space: Space, k: number, queries?: Points): Neighbors {
  const found = searchPlaced(numbered(place(base, space)), k, queries && place(queries, space));
  inMetric(found.distances, space);
  return found;
}

/** The same for placed points with consecutive ids, by Euclidean length. */
export function searchPlaced(base: Numbered, k: number, queries?: Points): Neighbors {
  if (!suitsTree(countOf(base), base.dimensions)) return queries ? scanFor(queries, base, k) : scanWithin(base, k);
  const search = new TreeSearch(queries ? numbered(queries) : base, k);
  if (queries) search.offer(base);
  else search.offerOwn();
  const { ids, neighbors } = search.result();
  const places = new Uint32Array(ids.length);
  const first = queries ? 0 : base.ids[0];
  for (let i = 0; i < ids.length; i++) places[ids[i] - first] = i;
  return selectLists(neighbors, places);
}
