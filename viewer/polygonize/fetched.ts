/** The faces that the report left out, from `sheaf view`. */
import { boundsOf } from "../../lib/bounds.ts";
import { SHOWS } from "../../lib/polygonize/preview/data.ts";
import type { RowQuery } from "../../lib/result-queries.ts";
import { fetchRows } from "../kit/served.ts";
import type { Shape } from "./shapes.ts";

interface Row {
  readonly face_id: number;
  readonly area: number;
  readonly geometry: { readonly coordinates: readonly (readonly number[])[][] };
}

/** `isWhole` is false if the limit cut the answer short. */
export async function fetchFaces(
  query: Pick<RowQuery, "box" | "where" | "limit">,
  signal: AbortSignal,
): Promise<{ faces: Shape[]; isWhole: boolean }> {
  const { rows, next } = await fetchRows<Row>(
    { name: "faces", columns: ["face_id", "area", "geometry"], ...query },
    signal,
  );
  const faces = rows.map(({ face_id: id, area, geometry }): Shape => {
    const rings = geometry.coordinates.map((ring) => Float64Array.from(ring.flat()));
    return { shows: SHOWS.face, round: -1, id, area, rings, box: boundsOf(rings[0], 2) };
  });
  return { faces, isWhole: next === undefined };
}
