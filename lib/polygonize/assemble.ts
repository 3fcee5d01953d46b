/** Faces that closed in a leaf are built there. The pieces of the others are sent to the region that names them. */
import { counting, groupByKey, pickRows, prefixSums } from "../arrays.ts";
import type { Settled } from "./dcel.ts";
import { FaceBuilder, type Faces } from "./faces.ts";
import type { Graph } from "./graph.ts";
import { faceId, type Offsets, OUTSIDE, regionOf } from "./names.ts";
import { numberRows, pickColumns } from "./rows.ts";
import { nextOnWalk, type Pieces } from "./walks.ts";

/** A piece on its way: its face, its walk, its position in that, the round that closed it, and its count of points. */
const STRETCH = { width: 5, face: 0, walk: 1, position: 2, round: 3, points: 4 } as const;

export interface Stretches {
  readonly records: Float64Array;
  readonly xy: Float64Array;
}

/** Such a face lies in one cell, so all its holes were found there. */
const isLeafFace = ({ pieces }: Pick<Settled, "pieces">, host: number): boolean =>
  host >= pieces.chains && pieces.names[host] > OUTSIDE;

export function buildLeafFaces(
  settled: Pick<Settled, "graph" | "pieces" | "hosts" | "faces">,
  offsets: Offsets,
): Faces {
  const { graph, pieces, hosts } = settled;
  const { starts, order } = groupByKey(new Uint32Array(hosts), hosts.length);
  const builder = new FaceBuilder(graph.xy, graph.origin.length);
  for (let host = pieces.chains; host < hosts.length; host++) {
    if (!isLeafFace(settled, host) || settled.faces[host] === OUTSIDE) continue;
    for (let i = starts[host]; i < starts[host + 1]; i++) visitPiece(builder, graph, pieces, order[i]);
    builder.endFace(faceId(pieces.names[host], offsets), 0);
  }
  return builder.faces();
}

function visitPiece(builder: FaceBuilder, { origin, around }: Graph, pieces: Pieces, piece: number): void {
  for (let half = pieces.firsts[piece], left = pieces.lengths[piece]; left > 0; left--) {
    builder.visit(origin[half]);
    half = nextOnWalk(around, pieces.pieceOf, half);
  }
  builder.endWalk();
}

/** By the region that will build their faces. The unbounded face is never built, so its pieces stay. */
export function sendStretches(settled: Settled): Map<number, Stretches> {
  const { graph, pieces } = settled;
  return new Map(
    Array.from(openPieces(settled), ([region, sent]) => [
      region,
      { records: recordsOf(settled, sent), xy: pickRows(graph.xy, 2, verticesOf(graph, pieces, sent)) },
    ]),
  );
}

function openPieces(settled: Settled): Map<number, number[]> {
  const { hosts, faces } = settled;
  const byRegion = new Map<number, number[]>();
  for (let piece = 0; piece < hosts.length; piece++) {
    if (faces[piece] === OUTSIDE || isLeafFace(settled, hosts[piece])) continue;
    const sent = byRegion.get(regionOf(faces[piece])) ?? [];
    byRegion.set(regionOf(faces[piece]), sent);
    sent.push(piece);
  }
  return byRegion;
}

function recordsOf({ pieces, walks, faces }: Settled, sent: readonly number[]): Float64Array {
  const records = new Float64Array(STRETCH.width * sent.length);
  for (let i = 0, at = 0; i < sent.length; i++, at += STRETCH.width) {
    records[at + STRETCH.face] = faces[sent[i]];
    records[at + STRETCH.walk] = walks.names[sent[i]];
    records[at + STRETCH.position] = walks.positions[sent[i]];
    records[at + STRETCH.round] = walks.rounds[sent[i]];
    records[at + STRETCH.points] = pieces.lengths[sent[i]];
  }
  return records;
}

function verticesOf(
  { origin, around }: Graph,
  { pieceOf, firsts, lengths }: Pieces,
  sent: readonly number[],
): Uint32Array {
  const vertices = new Uint32Array(sent.reduce((sum, piece) => sum + lengths[piece], 0));
  let at = 0;
  for (const piece of sent) {
    for (let half = firsts[piece], left = lengths[piece]; left > 0; left--) {
      vertices[at++] = origin[half];
      if (left > 1) half = nextOnWalk(around, pieceOf, half);
    }
  }
  return vertices;
}

export function assembleFaces({ records, xy }: Stretches, offsets: Offsets): Faces {
  const [faces, walks, positions, rounds, counts] = Array.from({ length: STRETCH.width }, (_, column) =>
    pickColumns(records, STRETCH.width, column, 1),
  );
  const starts = prefixSums(counts);
  const order = counting(faces.length).sort(
    (a, b) => faces[a] - faces[b] || walks[a] - walks[b] || positions[a] - positions[b],
  );
  const { numbers: vertices, firsts } = numberRows(xy, 2);
  const builder = new FaceBuilder(pickRows(xy, 2, firsts), vertices.length);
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
