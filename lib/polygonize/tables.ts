/** The tables as Parquet columns, with geometry as little-endian WKB. */

import { Growable } from "../arrays.ts";
import type { Column } from "../formats/parquet/write.ts";
import { type Attribute, attributeColumns, type CarriedColumn } from "./attributes.ts";
import { type Classified, edgeColumns, halfEdgeColumns, type Ids, KINDS, NO_ID, vertexColumns } from "./dcel.ts";
import { FaceBuilder, type Faces } from "./faces.ts";
import type { Label } from "./labels.ts";
import { MISS } from "./near-misses.ts";
import { pickColumns } from "./rows.ts";

const [POINT, LINE_STRING, POLYGON] = [1, 2, 3];

const int64 = (name: string, values: Float64Array | Uint32Array): Column => ({ name, type: "int64", values });
const nullable = (name: string, values: Float64Array): Column => ({ name, type: "int64", values, nullValue: NO_ID });

class WkbWriter {
  private readonly view: DataView;
  private readonly offsets: Uint32Array;
  private rows = 0;
  private at = 0;

  constructor(rows: number, size: number) {
    this.view = new DataView(new ArrayBuffer(size));
    this.offsets = new Uint32Array(rows + 1).fill(size);
  }

  begin(type: number): void {
    this.offsets[this.rows++] = this.at;
    this.view.setUint8(this.at++, 1);
    this.count(type);
  }

  count(value: number): void {
    this.view.setUint32(this.at, value, true);
    this.at += 4;
  }

  point(xy: Float64Array, point: number): void {
    this.view.setFloat64(this.at, xy[2 * point], true);
    this.view.setFloat64(this.at + 8, xy[2 * point + 1], true);
    this.at += 16;
  }

  column(): Column {
    return { name: "geometry", type: "binary", bytes: new Uint8Array(this.view.buffer), offsets: this.offsets };
  }
}

function addPolygon(wkb: WkbWriter, { faceStarts, ringStarts, xy }: Faces, face: number): void {
  wkb.begin(POLYGON);
  wkb.count(faceStarts[face + 1] - faceStarts[face]);
  for (let ring = faceStarts[face]; ring < faceStarts[face + 1]; ring++) {
    wkb.count(ringStarts[ring + 1] - ringStarts[ring] + 1);
    for (let point = ringStarts[ring]; point < ringStarts[ring + 1]; point++) wkb.point(xy, point);
    wkb.point(xy, ringStarts[ring]);
  }
}

/** The least and the greatest x of each shell or, with `axis` 1, y. */
export function extentsOf({ ids, faceStarts, ringStarts, xy }: Faces, axis: number): [Float64Array, Float64Array] {
  const extents: [Float64Array, Float64Array] = [new Float64Array(ids.length), new Float64Array(ids.length)];
  for (let face = 0; face < ids.length; face++) {
    let low = Infinity;
    let high = -Infinity;
    for (let at = 2 * ringStarts[faceStarts[face]] + axis; at < 2 * ringStarts[faceStarts[face] + 1]; at += 2) {
      if (xy[at] < low) low = xy[at];
      if (xy[at] > high) high = xy[at];
    }
    extents[0][face] = low;
    extents[1][face] = high;
  }
  return extents;
}

export function faceTable(faces: Faces): Column[] {
  const { ids, areas, ringStarts, xy } = faces;
  const wkb = new WkbWriter(ids.length, 9 * ids.length + 20 * (ringStarts.length - 1) + 8 * xy.length);
  for (let face = 0; face < ids.length; face++) addPolygon(wkb, faces, face);
  const [[xmin, xmax], [ymin, ymax]] = [extentsOf(faces, 0), extentsOf(faces, 1)];
  const fields = Object.entries({ xmin, ymin, xmax, ymax }).map(([name, values]) => ({
    name,
    type: "float64" as const,
    values,
  }));
  return [
    int64("face_id", ids),
    wkb.column(),
    { name: "area", type: "float64", values: areas },
    { name: "bbox", type: "struct", fields },
  ];
}

export function edgeTable(classified: Classified, ids: Ids, sources: Float64Array): Column[] {
  const { xy, origin, edges } = classified.graph;
  const { id, from, to, left, right } = edgeColumns(classified, ids);
  const wkb = new WkbWriter(id.length, 41 * id.length);
  for (let edge = edges.from; edge < edges.to; edge++) {
    wkb.begin(LINE_STRING);
    wkb.count(2);
    wkb.point(xy, origin[2 * edge]);
    wkb.point(xy, origin[2 * edge + 1]);
  }
  return [
    int64("edge_id", id),
    wkb.column(),
    int64("from_vertex", from),
    int64("to_vertex", to),
    { name: "kind", type: "enum", labels: KINDS, values: classified.kinds.subarray(edges.from, edges.to) },
    nullable("left_face", left),
    nullable("right_face", right),
    ...sourceColumns(sources.subarray(2 * edges.from, 2 * edges.to)),
  ];
}

export function vertexTable(classified: Classified, ids: Ids): Column[] {
  const { xy, vertices } = classified.graph;
  const { degrees, halfEdges } = vertexColumns(classified, ids);
  const wkb = new WkbWriter(degrees.length, 21 * degrees.length);
  for (let vertex = vertices.from; vertex < vertices.to; vertex++) {
    wkb.begin(POINT);
    wkb.point(xy, vertex);
  }
  return [
    int64("vertex_id", ids.vertices.subarray(vertices.from, vertices.to)),
    wkb.column(),
    { name: "degree", type: "int32", values: degrees },
    int64("half_edge", halfEdges),
  ];
}

export function halfEdgeTable(classified: Classified, ids: Ids): Column[] {
  const { id, origin, twin, next, face } = halfEdgeColumns(classified, ids);
  return [
    int64("half_edge_id", id),
    int64("origin", origin),
    int64("twin", twin),
    nullable("next", next),
    nullable("face", face),
  ];
}

export function labelTable(labels: ReadonlyMap<number, readonly Label[]>): Column[] {
  const [faces, sources] = [new Growable(Float64Array), new Growable(Float64Array)];
  for (const [face, ofFace] of labels) {
    for (const { file, row } of ofFace) {
      faces.push(face);
      sources.push(file);
      sources.push(row);
    }
  }
  return [int64("face_id", faces.view()), ...sourceColumns(sources.view())];
}

export function nearMissTable(misses: Float64Array): Column[] {
  const pick = (first: number, count: number): Float64Array => pickColumns(misses, MISS.width, first, count);
  const xy = pick(MISS.x, 2);
  const wkb = new WkbWriter(xy.length / 2, (21 * xy.length) / 2);
  for (let row = 0; row < xy.length / 2; row++) {
    wkb.begin(POINT);
    wkb.point(xy, row);
  }
  return [
    wkb.column(),
    { name: "distance", type: "float64", values: pick(MISS.distance, 1) },
    ...sourceColumns(pick(MISS.source, 2)),
    ...sourceColumns(pick(MISS.other, 2), "other"),
  ];
}

/** A row of `overlay` or `dissolved`. */
export interface PolygonRow {
  readonly faces: Faces;
  readonly face: number;
  readonly values: readonly Attribute[];
}

export function dissolvedTable(rows: readonly PolygonRow[], columns: readonly CarriedColumn[]): Column[] {
  let size = 0;
  for (const { faces, face } of rows) {
    const first = faces.faceStarts[face];
    const end = faces.faceStarts[face + 1];
    size += 9 + 20 * (end - first) + 16 * (faces.ringStarts[end] - faces.ringStarts[first]);
  }
  const wkb = new WkbWriter(rows.length, size);
  for (const { faces, face } of rows) addPolygon(wkb, faces, face);
  return [
    wkb.column(),
    { name: "area", type: "float64", values: new Float64Array(rows.map(({ faces, face }) => faces.areas[face])) },
    ...attributeColumns(
      columns,
      rows.map(({ values }) => values),
    ),
  ];
}

export function overlayTable(rows: readonly PolygonRow[], columns: readonly CarriedColumn[]): Column[] {
  const ids = new Float64Array(rows.map(({ faces, face }) => faces.ids[face]));
  return [int64("face_id", ids), ...dissolvedTable(rows, columns)];
}

/** The columns of the subdivision's tables, with no rows. */
export function emptyTables(): Record<"faces" | "edges" | "vertices" | "half_edges" | "labels", Column[]> {
  const [none, noIndices, span] = [new Float64Array(0), new Uint32Array(0), { from: 0, to: 0 }];
  const graph = {
    xy: none,
    origin: noIndices,
    around: noIndices,
    boxes: none,
    isPort: new Uint8Array(0),
    vertices: span,
    edges: span,
  };
  const edges = { graph, kinds: new Uint8Array(0) };
  const ids = { vertices: none, halfEdges: none, faces: none };
  return {
    faces: faceTable(new FaceBuilder(none, 0).faces()),
    edges: edgeTable(edges, ids, none),
    vertices: vertexTable(edges, ids),
    half_edges: halfEdgeTable(edges, ids),
    labels: labelTable(new Map()),
  };
}

function sourceColumns(sources: Float64Array, prefix = "source"): Column[] {
  return [
    { name: `${prefix}_file`, type: "int32", values: pickColumns(sources, 2, 0, 1) },
    int64(`${prefix}_row`, pickColumns(sources, 2, 1, 1)),
  ];
}
