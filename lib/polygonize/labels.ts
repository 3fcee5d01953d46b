/**
 * Which polygons cover a face, with no point-in-polygon test. Across the edge that names a face lies a lower face, its
 * parent, and the two differ by the polygons whose rings run along that edge. Every line of parents ends outside.
 */

import type { Settled } from "./dcel.ts";
import { visitDownwards } from "./forest.ts";
import type { Region } from "./generate.ts";
import { faceId, indexOf, type Offsets, OUTSIDE, regionOf } from "./names.ts";
import { type Features, toggle } from "./sources.ts";

/** A face has the polygons of the face named `base`, with `features` toggled. */
export interface Relation {
  readonly name: number;
  readonly base: number;
  readonly features: Features;
}

/** By piece, for the faces that the region owns. The base is never a face that closed in a leaf. */
export function relateFaces(region: Region, index: number, names: Float64Array): (Relation | undefined)[] {
  const { graph, pieces, hosts, sources } = region;
  const halfOf = (piece: number): number => 2 * graph.edges.from + indexOf(names[piece]);
  const owns = (piece: number): boolean =>
    names[piece] > OUTSIDE && regionOf(names[piece]) === index && pieces.pieceOf[halfOf(piece)] === piece;
  const across = hosts.map((_, piece) => (owns(piece) ? hosts[pieces.pieceOf[halfOf(piece) ^ 1]] : -1));
  const parents = across.map((piece) => (piece >= pieces.chains && names[piece] > OUTSIDE ? piece : -1));
  const relations = new Array<Relation | undefined>(hosts.length).fill(undefined);
  visitDownwards(parents, (piece, parent) => {
    if (across[piece] < 0) return;
    const edge = indexOf(names[piece]) >> 1;
    const features = Array.from(sources.rings.subarray(sources.ringStarts[edge], sources.ringStarts[edge + 1]));
    const above = parent < 0 ? undefined : relations[parent];
    const base = above?.base ?? names[across[piece]];
    relations[piece] = { name: names[piece], base, features: toggle(above?.features ?? [], features) };
  });
  return relations;
}

/** The polygons of each face, by its name. `faceOf` turns an outline's name into that of the face around it. */
export function coverFaces(relations: readonly Relation[], faceOf: (name: number) => number): Map<number, Features> {
  const positions = new Map(relations.map(({ name }, position) => [name, position]));
  const parents = Int32Array.from(relations, ({ base }) => positions.get(faceOf(base)) ?? -1);
  const covers = new Map<number, Features>();
  visitDownwards(parents, (position, parent) => {
    const above = parent < 0 ? [] : (covers.get(relations[parent].name) as Features);
    covers.set(relations[position].name, toggle(above, relations[position].features));
  });
  return covers;
}

/** The id and the polygons of each face that the region owns. `covers` has those of the bases. */
export function* coveredFaces(
  settled: Settled,
  index: number,
  covers: ReadonlyMap<number, Features>,
  offsets: Offsets,
): Generator<[face: number, features: Features]> {
  for (const relation of relateFaces(settled, index, settled.walks.names)) {
    if (relation) yield [faceId(relation.name, offsets), toggle(covers.get(relation.base) ?? [], relation.features)];
  }
}
