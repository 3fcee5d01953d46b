/**
 * Which polygons cover a face, with no point-in-polygon test. Across the edge that names a face lies a lower face, its
 * parent, and the two differ by the polygons whose rings run along that edge. Every line of parents ends outside.
 */

import type { Attribute } from "./attributes.ts";
import type { Settled } from "./dcel.ts";
import { visitDownwards } from "./forest.ts";
import type { Region } from "./generate.ts";
import { indexOf, OUTSIDE, regionOf } from "./names.ts";
import { type Features, fileOf, toggle } from "./sources.ts";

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
    const features: number[] = [];
    for (let at = sources.ringStarts[edge]; at < sources.ringStarts[edge + 1]; at++) features.push(sources.rings[at]);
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

export interface Coverage {
  /** The polygons that cover each piece's face. */
  readonly features: readonly Features[];
  /** The pieces that name the faces which the region owns. */
  readonly owned: readonly number[];
}

/** `covers` has the polygons of the faces that no leaf closed. */
export function coverPieces(settled: Settled, index: number, covers: ReadonlyMap<number, Features>): Coverage {
  const { hosts, pieces, walks } = settled;
  const relations = relateFaces(settled, index, walks.names);
  const features: Features[] = [];
  const owned: number[] = [];
  for (let piece = 0; piece < hosts.length; piece++) {
    const host = hosts[piece];
    const relation = host < pieces.chains ? undefined : relations[host];
    const ofBase = covers.get(relation ? relation.base : walks.names[host]) ?? [];
    features.push(relation ? toggle(ofBase, relation.features) : ofBase);
    if (relations[piece]) owned.push(piece);
  }
  return { features, owned };
}

/** A feature that covers a face, with its carried attributes. */
export interface Label {
  readonly file: number;
  readonly row: number;
  readonly values?: readonly Attribute[];
}

/** Each feature once, by file and row. */
export function labelsOf(features: Features, label: (file: number, row: number) => Label): Label[] {
  const labels: Label[] = [];
  for (let at = 0; at < features.length; at += 2) labels.push(label(fileOf(features[at]), features[at + 1]));
  return distinctLabels(labels);
}

const order = (a: Label, b: Label): number => a.file - b.file || a.row - b.row;

export function distinctLabels(labels: Label[]): Label[] {
  if (labels.every((label, i) => i === 0 || order(labels[i - 1], label) < 0)) return labels;
  return labels.sort(order).filter((label, i) => i === 0 || order(label, labels[i - 1]) !== 0);
}
