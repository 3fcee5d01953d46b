/** The work on one star that is all small loops over integers, where bounds checks would cost as much as the work. */
import { allocateGradient } from "./gradient";
import { allocateHomology } from "./homology";
import { allocateLink } from "./link";

export { computeGradient, critical, found, pairs } from "./gradient";
export { betti, computeHomology, remains } from "./homology";
export {
  addTriangles,
  beginLink,
  counts,
  degrees,
  edgeOf,
  edges,
  items,
  rank,
  ranks,
  sides,
  slotOf,
  triangles,
  vertices,
} from "./link";

/** Once, before any view of the memory is made. */
export function allocate(localVertices: i32, mostEdges: i32, mostItems: i32): void {
  allocateLink(localVertices, mostEdges, mostItems);
  allocateHomology(mostEdges);
  allocateGradient(mostEdges);
}
