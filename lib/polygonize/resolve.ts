/** Settles what no region can by itself, from their borders alone: the faces around outlines, dangles, ids and labels. */
import { concat } from "../arrays.ts";
import { type Border, HIT, PORT } from "./border.ts";
import { pruneDangles } from "./dangles.ts";
import { visitDownwards } from "./forest.ts";
import { coverFaces } from "./labels.ts";
import { isOutline, type Offsets, OUTSIDE, regionOf } from "./names.ts";
import { precedes } from "./predicates.ts";
import { isNearer } from "./rays.ts";
import { matchRows, numberRows, pickColumns } from "./rows.ts";
import type { Features } from "./sources.ts";

/** The answer to a region's `Border`. */
export interface Resolution {
  /** For each port: the id of its far vertex, the id of its edge, and 1 if it is a dangle. */
  readonly farVertices: Float64Array;
  readonly edgeIds: Float64Array;
  readonly isDangle: Uint8Array;
  /** For each question: the name of the face, and the polygons that cover it. */
  readonly faces: ReadonlyMap<number, number>;
  readonly covers: ReadonlyMap<number, Features>;
}

export function* resolveBorders(borders: readonly Border[], offsets: Offsets): Generator<Resolution> {
  const join = (field: "ports" | "hits"): Float64Array =>
    concat(
      Float64Array,
      borders.map((border) => border[field]),
    );
  const ports = join("ports");
  const ends = pickColumns(ports, PORT.width, PORT.ends, 4);
  const twins = findTwins(ends);
  const isDangle = findDangles(ports, twins);
  const faceOf = placeOutlines(join("hits"), ports, ends);
  const covers = coverFaces(
    borders.flatMap((border) => border.relations),
    faceOf,
  );
  const idOf = (port: number, column: number, before: Float64Array): number =>
    before[regionOf(ports[PORT.width * port + PORT.part])] + ports[PORT.width * port + column];
  const lowerOf = (port: number): number =>
    precedes(ends[4 * port], ends[4 * port + 1], ends[4 * port + 2], ends[4 * port + 3]) ? port : twins[port];
  let from = 0;
  for (const { questions, ports: own } of borders) {
    const to = from + own.length / PORT.width;
    const ownTwins = twins.subarray(from, to);
    yield {
      farVertices: Float64Array.from(ownTwins, (twin) => idOf(twin, PORT.vertex, offsets.vertices)),
      edgeIds: Float64Array.from(ownTwins, (twin) => idOf(lowerOf(twin), PORT.edge, offsets.edges)),
      isDangle: isDangle.slice(from, to),
      faces: new Map(Array.from(questions.filter(isOutline), (name) => [name, faceOf(name)])),
      covers: new Map(covers.size > 0 ? Array.from(questions, (name) => [name, covers.get(faceOf(name)) ?? []]) : []),
    };
    from = to;
  }
}

function findTwins(ends: Float64Array): Int32Array {
  const twins = matchRows(
    ends,
    ends.map((_, i) => ends[i ^ 2]),
    4,
  );
  if (twins.includes(-1)) throw new Error("Two regions disagree about an edge between them");
  return twins;
}

/** With each connected part of a cell drawn together to one vertex, a port dangles exactly if it did before. */
function findDangles(ports: Float64Array, twins: Int32Array): Uint8Array {
  const { numbers: parts, firsts } = numberRows(pickColumns(ports, PORT.width, PORT.part, 1), 1);
  const hasCycle = Uint8Array.from(firsts, (port) => ports[PORT.width * port + PORT.hasCycle]);
  const pairs = twins.filter((twin, port) => twin < port);
  const ends = new Uint32Array(twins.length).map((_, end) => parts[end & 1 ? twins[pairs[end >> 1]] : pairs[end >> 1]]);
  const isRemoved = new Uint8Array(pairs.length);
  pruneDangles(ends, hasCycle, isRemoved);
  const isDangle = new Uint8Array(twins.length);
  for (const [edge, port] of pairs.entries()) isDangle[port] = isDangle[twins[port]] = isRemoved[edge];
  return isDangle;
}

/** An outline is in the face of the nearest hit. If that is another outline, it is in the same face as that one. */
function placeOutlines(hits: Float64Array, ports: Float64Array, portEnds: Float64Array): (name: number) => number {
  const ends = pickColumns(hits, HIT.width, HIT.ends, 4);
  const outlines = pickColumns(hits, HIT.width, HIT.outline, 1);
  const { numbers, firsts: nearest } = numberRows(outlines, 1);
  const endsOf = (hit: number): Float64Array => ends.subarray(4 * hit, 4 * hit + 4);
  for (const [hit, outline] of numbers.entries()) {
    if (isNearer(endsOf(hit), endsOf(nearest[outline]))) nearest[outline] = hit;
  }
  const portOf = matchRows(portEnds, ends, 4);
  const faces = Float64Array.from(nearest, (hit) =>
    portOf[hit] < 0 ? hits[HIT.width * hit + HIT.walk] : ports[PORT.width * portOf[hit] + PORT.walk],
  );
  const positions = new Map(Array.from(nearest, (hit, outline) => [outlines[hit], outline]));
  const parents = Int32Array.from(faces, (name) => positions.get(name) ?? -1);
  visitDownwards(parents, (outline, parent) => {
    faces[outline] = parent < 0 ? Math.max(OUTSIDE, faces[outline]) : faces[parent];
  });
  return (name) => (isOutline(name) ? (faces[positions.get(name) ?? -1] ?? OUTSIDE) : name);
}
