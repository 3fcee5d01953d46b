/** Faces that closed in a leaf are built there. The pieces of the others are sent to the region that names them. */
import { Growable, groupByKey, prefixSums } from "../arrays.ts";
import type { Settled } from "./dcel.ts";
import { FaceBuilder, type Faces } from "./faces.ts";
import { faceId, type Offsets, OUTSIDE, regionOf } from "./names.ts";
import { numberRows, pickColumns, pickRows } from "./rows.ts";
import { nextOnWalk } from "./walks.ts";

/** A piece on its way: its face, its walk, its position in that, the round that closed it, and its count of points. */
export const STRETCH = { width: 5, face: 0, walk: 1, position: 2, round: 3, points: 4 } as const;

export interface Stretches {
  readonly records: Float64Array;
  readonly xy: Float64Array;
}

/** Such a face lies in one cell, so all its holes were found there. */
const isLeafFace = ({ pieces }: Settled, host: number): boolean =>
  host >= pieces.chains && pieces.names[host] > OUTSIDE;

export function buildLeafFaces(settled: Settled, offsets: Offsets): Faces {
  const { graph, pieces, hosts } = settled;
  const { origin, around } = graph;
  const { pieceOf, firsts, lengths } = pieces;
  const { starts, order } = groupByKey(Uint32Array.from(hosts), hosts.length);
  const builder = new FaceBuilder(graph.xy);
  for (let host = pieces.chains; host < hosts.length; host++) {
    if (!isLeafFace(settled, host)) continue;
    for (let i = starts[host]; i < starts[host + 1]; i++) {
      for (let half = firsts[order[i]], left = lengths[order[i]]; left > 0; left--) {
        builder.visit(origin[half]);
        half = nextOnWalk(around, pieceOf, half);
      }
      builder.endWalk();
    }
    builder.endFace(faceId(pieces.names[host], offsets), 0);
  }
  return builder.faces();
}

/** By the region that will build their faces. The unbounded face is never built, so its pieces stay. */
export function sendStretches(settled: Settled): Map<number, Stretches> {
  const { graph, pieces, hosts, walks, faces } = settled;
  const { xy, origin, around } = graph;
  const sent = new Map<number, Record<keyof Stretches, Growable<Float64Array>>>();
  for (let piece = 0; piece < hosts.length; piece++) {
    if (faces[piece] === OUTSIDE || isLeafFace(settled, hosts[piece])) continue;
    const region = regionOf(faces[piece]);
    const to = sent.get(region) ?? { records: new Growable(Float64Array), xy: new Growable(Float64Array) };
    sent.set(region, to);
    const length = pieces.lengths[piece];
    for (const value of [faces[piece], walks.names[piece], walks.positions[piece], walks.rounds[piece], length]) {
      to.records.push(value);
    }
    for (let half = pieces.firsts[piece], left = length; left > 0; left--) {
      to.xy.push(xy[2 * origin[half]]);
      to.xy.push(xy[2 * origin[half] + 1]);
      if (left > 1) half = nextOnWalk(around, pieces.pieceOf, half);
    }
  }
  return new Map([...sent].map(([region, to]) => [region, { records: to.records.view(), xy: to.xy.view() }]));
}

export function assembleFaces({ records, xy }: Stretches, offsets: Offsets): Faces {
  const [faces, walks, positions, rounds, counts] = Array.from({ length: STRETCH.width }, (_, column) =>
    pickColumns(records, STRETCH.width, column, 1),
  );
  const starts = prefixSums(counts);
  const order = Uint32Array.from(faces.keys()).sort(
    (a, b) => faces[a] - faces[b] || walks[a] - walks[b] || positions[a] - positions[b],
  );
  const { numbers: vertices, firsts } = numberRows(xy, 2);
  const builder = new FaceBuilder(pickRows(xy, 2, firsts));
  for (let i = 0; i < order.length; i++) {
    const [stretch, next] = [order[i], order[i + 1]];
    for (let point = starts[stretch]; point < starts[stretch + 1]; point++) builder.visit(vertices[point]);
    if (i + 1 === order.length || walks[next] !== walks[stretch]) builder.endWalk();
    // Outlines have negative names, so the shell's walk comes last.
    if (i + 1 === order.length || faces[next] !== faces[stretch])
      builder.endFace(faceId(faces[stretch], offsets), rounds[stretch]);
  }
  return builder.faces();
}
