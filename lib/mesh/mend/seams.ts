/** Tells seams from cracks and from bodies in contact, and works out what joining the mesh takes. */
import { counting } from "../../arrays.ts";
import { findRoot, unite } from "../../union-find.ts";
import { keyOf, type Ring, withoutRepeats } from "../cells/cells.ts";
import { IdTable } from "../id-table.ts";
import type { Contact, HangingNode } from "./contacts.ts";
import { meanOf } from "./places.ts";

/** What is changed in the cells, beyond the first welds. */
export interface Amendments {
  /** For each point of a seam, the id that it becomes and that vertex's value. */
  readonly welds: ReadonlyMap<number, readonly [id: number, value: number]>;
  /** By `keyOf` a coarse face, the fine ones that take its place. */
  readonly covers: ReadonlyMap<string, readonly Ring[]>;
  readonly hanging: readonly HangingNode[];
  readonly flatTets: readonly Ring[];
}

export interface Verdict {
  /** The contacts that are joined once their points are welded, and those that stay open. */
  readonly seams: readonly Contact[];
  readonly cracks: readonly Contact[];
  /** Those that are joined without being part of a seam. */
  readonly others: readonly Contact[];
}

/** `agree` tells whether two points have the same values in the file's arrays. */
export function judgeContacts(contacts: readonly Contact[], agree: (a: number, b: number) => boolean): Verdict {
  const agrees = ({ pairs }: Contact): boolean => pairs.every(([a, b]) => agree(a, b));
  const doubled = contacts.filter(({ kind, pairs }) => kind !== "collapsed" && pairs.length > 0);
  const patches = counting(doubled.length);
  const firstWith = new Map<string, number>();
  for (const [number, { pairs }] of doubled.entries()) {
    for (const pair of pairs.map(String)) {
      if (!firstWith.has(pair)) firstWith.set(pair, number);
      unite(patches, number, firstWith.get(pair) as number);
    }
  }
  const open = new Set(
    doubled.flatMap((contact, number) => (contact.sharesPoint || !agrees(contact) ? findRoot(patches, number) : [])),
  );
  return {
    seams: doubled.filter((_, number) => !open.has(findRoot(patches, number))),
    cracks: doubled.filter((_, number) => open.has(findRoot(patches, number))),
    others: contacts.filter((contact) => (contact.kind === "collapsed" ? agrees(contact) : contact.pairs.length === 0)),
  };
}

export function amendmentsFor(contacts: readonly Contact[]): Amendments {
  const welds = weldsOf(contacts);
  const idOf = (id: number): number => welds.get(id)?.[0] ?? id;
  const covers = new Map<string, Ring[]>();
  const flatTets: Ring[] = [];
  for (const contact of contacts) {
    const [near, far] = [contact.near, contact.far].map((rings) => rings.map((ring) => withoutRepeats(ring.map(idOf))));
    const corners = [...new Set([...near, ...far].flat())];
    if (contact.kind === "crossed") flatTets.push(corners);
    else if (contact.kind === "covered" && corners.length > near[0].length) covers.set(keyOf(near[0]), far);
    // Two triangles on a quadrilateral, which will be cut from its lowest id.
    else if (contact.kind === "covered" && !far.every((ring) => ring.includes(Math.min(...corners))))
      flatTets.push(corners);
  }
  const hanging = contacts.flatMap((contact) =>
    contact.hanging.map(
      ({ ends: [a, b], node, share }): HangingNode => ({ ends: [idOf(a), idOf(b)], node: idOf(node), share }),
    ),
  );
  return { welds, covers, hanging, flatTets };
}

function weldsOf(contacts: readonly Contact[]): Amendments["welds"] {
  const values = new Map(contacts.flatMap((contact) => contact.values));
  const ids = Float64Array.from(values.keys()).sort();
  const table = new IdTable(ids.length);
  for (const id of ids) table.add(id);
  const parents = counting(ids.length);
  for (const { pairs } of contacts) for (const [a, b] of pairs) unite(parents, table.find(a), table.find(b));
  const copies = Array.from(ids, (): number[] => []);
  for (const [number, id] of ids.entries()) copies[findRoot(parents, number)].push(values.get(id) as number);
  const rootOf = (number: number): number => findRoot(parents, number);
  return new Map(
    Array.from(ids, (id, number) => [id, [ids[rootOf(number)], meanOf(Float64Array.from(copies[rootOf(number)]))]]),
  );
}
