/**
 * Superlevel sets are the sublevel sets of a mirrored partition. Its values are negated and its ids count down, so
 * that ties reverse too.
 */
import type { Order } from "./order.ts";
import type { Vertices } from "./views.ts";

/** Mirroring twice gives the vertices back. The id −1, for no vertex, stays. */
export function mirrored({ ids, points, values }: Vertices): Vertices {
  return {
    ids: ids.map((id) => (id < 0 ? id : Number.MAX_SAFE_INTEGER - id)),
    points,
    values: values.map((value) => -value),
  };
}

export function reversed({ rank, byRank }: Order): Order {
  return { rank: rank.map((place) => rank.length - 1 - place), byRank: byRank.toReversed() };
}
