/** Finds where faces of the skin lie on each other. Whether to join them there is decided later, from all of them. */
import { keyOf, type Ring, withoutRepeats } from "../cells/cells.ts";
import { sidesOf } from "../cells/shapes.ts";
import { faceTest, isFlatQuadrilateral, shareAlong, type Vector } from "./geometry.ts";
import type { Surface } from "./surface.ts";

/** A node on a coarse edge. */
export interface HangingNode {
  readonly ends: readonly [number, number];
  readonly node: number;
  /** How far along it lies, from 0 to 1. */
  readonly share: number;
}

/** Its ids are those after the first welds. */
export interface Contact {
  /**
   * One face on another, two triangles on two others, several faces on one, or a face whose own corners coincide, as
   * on the axis of a polar grid.
   */
  readonly kind: "twin" | "crossed" | "covered" | "collapsed";
  readonly near: readonly Ring[];
  readonly far: readonly Ring[];
  /** The points that coincide and are not welded, each pair with its lower id first. */
  readonly pairs: readonly (readonly [number, number])[];
  /** The field at each of those. */
  readonly values: readonly (readonly [id: number, value: number])[];
  /** Whether the file gives both sides one and the same point, as at the front of a crack. */
  readonly sharesPoint: boolean;
  readonly hanging: readonly HangingNode[];
  readonly at: Vector;
}

/** `welded` has the point that each has become. `owns` tells whether a face with these places is this task's. */
export function findContacts(surface: Surface, welded: Uint32Array, owns: (ring: Ring) => boolean): Contact[] {
  const { corners, skin } = surface;
  const contacts: Contact[] = [];
  const add = (kind: Contact["kind"], near: number[], far: number[], hanging: readonly HangingNode[] = []): void => {
    const contact = describe(surface, welded, { kind, near, far, hanging });
    if (contact.pairs.length > 0 || kind === "crossed" || kind === "covered") contacts.push(contact);
  };
  const twins = new Int32Array(skin.cells.length).fill(-1);
  for (let face = 0, at = 0; face < twins.length; face++, at += 4) {
    if (corners[at] >= 0)
      twins[face] = surface.find(face, corners[at], corners[at + 1], corners[at + 2], corners[at + 3]);
  }
  const isWhole = (face: number): boolean =>
    welded === surface.places || surface.pointsOf(face).every((point) => welded[point] === surface.places[point]);
  for (let face = 0; face < twins.length; face++) {
    const twin = twins[face];
    if (twin > face && !(isWhole(face) && isWhole(twin)) && owns(surface.ring(face))) add("twin", [face], [twin]);
    if (twin >= 0 || corners[4 * face] < 0) continue;
    const cover = surface.mayBeCovered(face) && coverOf(surface, face, twins);
    const crossing = !cover && corners[4 * face + 3] < 0 && crossingAt(surface, face, twins);
    if (cover && owns(surface.ring(face))) add("covered", [face], cover.tiles, cover.hanging);
    if (crossing && owns(surface.ring(face))) add("crossed", crossing.slice(0, 2), crossing.slice(2));
  }
  for (const face of surface.collapsed) {
    if (owns(surface.pointsOf(face).map((point) => surface.places[point]))) add("collapsed", [face], [face]);
  }
  return contacts;
}

interface Found {
  readonly kind: Contact["kind"];
  readonly near: readonly number[];
  readonly far: readonly number[];
  /** In places. */
  readonly hanging: readonly HangingNode[];
}

function describe(surface: Surface, welded: Uint32Array, { kind, near, far, hanging }: Found): Contact {
  const { places, skin } = surface;
  const idOf = (point: number): number => skin.ids[welded[point]];
  const [nearPoints, farPoints] = [near, far].map((faces) => [
    ...new Set(faces.flatMap((face) => surface.pointsOf(face))),
  ]);
  const meeting = nearPoints.flatMap((a) => farPoints.filter((b) => places[a] === places[b]).map((b) => [a, b]));
  const apart = meeting.filter(([a, b]) => welded[a] !== welded[b]);
  const idAt = (points: Ring, place: number): number => idOf(points.find((point) => places[point] === place) as number);
  const ringsOf = (faces: readonly number[]): Ring[] =>
    faces.map((face) => withoutRepeats(surface.pointsOf(face).map(idOf)));
  return {
    kind,
    near: ringsOf(near),
    far: ringsOf(far),
    pairs: apart.map(([a, b]) => [Math.min(idOf(a), idOf(b)), Math.max(idOf(a), idOf(b))]),
    values: apart.flat().map((point) => [idOf(point), skin.values[welded[point]]]),
    sharesPoint: meeting.some(([a, b]) => a === b),
    hanging: hanging.map(({ ends: [a, b], node, share }) => ({
      ends: [idAt(nearPoints, a), idAt(nearPoints, b)],
      node: idAt(farPoints, node),
      share,
    })),
    at: surface.vector(nearPoints[0]),
  };
}

/** The faces that lie in this one, if they fill it. */
function coverOf(
  surface: Surface,
  face: number,
  twins: Int32Array,
): { tiles: number[]; hanging: HangingNode[] } | undefined {
  const ring = surface.ring(face);
  const { cells } = surface.skin;
  const liesIn = faceTest(ring.map((place) => surface.vector(place)));
  const [reached, tiles] = [new Set(ring), new Set<number>()];
  for (const place of reached) {
    for (const other of surface.facesAt(place)) {
      if (tiles.has(other) || twins[other] >= 0 || cells[other] === cells[face]) continue;
      const corners = surface.ring(other);
      if (!corners.every((corner) => reached.has(corner) || liesIn(surface.vector(corner)))) continue;
      tiles.add(other);
      for (const corner of corners) reached.add(corner);
    }
  }
  const inside = [...reached].slice(ring.length);
  const hanging = tiles.size < 2 ? [] : sidesOf(ring).map((ends) => nodesOn(surface, ends, inside));
  const outline = hanging.flatMap((nodes, k) => [ring[k], ...nodes.map(({ node }) => node)]);
  const rings = [outline, ...[...tiles].map((tile) => surface.ring(tile))];
  return tiles.size > 1 && isClosed(surface, rings, inside)
    ? { tiles: [...tiles], hanging: hanging.flat() }
    : undefined;
}

/** Those of `places` that lie inside the edge, in order. */
function nodesOn(surface: Surface, ends: readonly [number, number], places: readonly number[]): HangingNode[] {
  const [a, b] = ends.map((end) => surface.vector(end));
  return places
    .map((node) => ({ ends, node, share: shareAlong(a, b, surface.vector(node)) }))
    .filter(({ share }) => share > 0 && share < 1)
    .sort((first, second) => first.share - second.share);
}

/** Whether each side has a partner. Tiles of two sizes do once the larger has taken the nodes on its sides. */
function isClosed(surface: Surface, rings: readonly Ring[], inside: readonly number[]): boolean {
  const unpaired = (sides: readonly [number, number][]): [number, number][] => {
    const open = new Map<string, [number, number]>();
    for (const side of sides) if (!open.delete(keyOf(side))) open.set(keyOf(side), side);
    return [...open.values()];
  };
  const refined = unpaired(rings.flatMap(sidesOf)).flatMap((ends) =>
    sidesOf([
      ends[0],
      ...nodesOn(
        surface,
        ends,
        inside.filter((place) => !ends.includes(place)),
      ).map(({ node }) => node),
      ends[1],
    ]).slice(0, -1),
  );
  return unpaired(refined).length === 0;
}

/** Two triangles and the two that cut the same flat quadrilateral the other way. It is found from the one without the highest id. */
function crossingAt(surface: Surface, face: number, twins: Int32Array): number[] | undefined {
  const { corners, skin } = surface;
  const [a, b, c] = [corners[4 * face], corners[4 * face + 1], corners[4 * face + 2]];
  for (const withoutC of surface.facesAt(a)) {
    if (withoutC === face || corners[4 * withoutC + 3] >= 0 || !surface.has(withoutC, b)) continue;
    const d = corners[4 * withoutC] + corners[4 * withoutC + 1] + corners[4 * withoutC + 2] - a - b;
    if (skin.ids[d] <= Math.max(skin.ids[a], skin.ids[b], skin.ids[c])) continue;
    const withoutB = surface.find(-1, a, c, d, -1);
    const withoutA = withoutB < 0 ? -1 : surface.find(-1, b, c, d, -1);
    if (withoutA < 0 || [withoutA, withoutB, withoutC].some((other) => twins[other] >= 0)) continue;
    const ways = [
      { ring: [a, b, c, d], faces: [face, withoutB, withoutA, withoutC] },
      { ring: [b, c, a, d], faces: [face, withoutC, withoutA, withoutB] },
      { ring: [c, a, b, d], faces: [face, withoutA, withoutB, withoutC] },
    ];
    const { faces } = ways.find(({ ring }) => isFlatQuadrilateral(ring.map((place) => surface.vector(place)))) ?? {};
    if (faces && skin.cells[faces[0]] !== skin.cells[faces[2]]) return faces;
  }
  return undefined;
}
