/** How the global strategies come by each relation. */
import { type RecordShape, shapeOf } from "../../../lib/mesh/relations/global.ts";
import { type MeshOptions, wantedBy } from "../options.ts";
import { dimensionsOf, type Relation } from "../results.ts";

export interface Route {
  /** The dimensions of the relation that the first shuffle builds. */
  readonly from: number;
  readonly to: number;
  readonly shape: RecordShape;
  /** Whether that is the opposite of the wanted one, which a second shuffle then inverts. */
  readonly inverts: boolean;
}

export function routeOf(relation: Relation, { strategy }: MeshOptions): Route {
  const [a, b] = dimensionsOf(relation);
  const inverts = strategy === "symmetric" && a !== b;
  const [from, to] = inverts ? [b, a] : [a, b];
  return { from, to, inverts, shape: shapeOf(from, to, relation === "TV") };
}

export function invertedRelations(options: MeshOptions): Relation[] {
  return wantedBy(options).relations.filter((relation) => routeOf(relation, options).inverts);
}

/** A reducer of one relation's shuffle. */
export interface Share {
  readonly relation: Relation;
  readonly reducer: number;
}

export function sharesOf(relations: readonly Relation[], reducers: number): Share[] {
  return relations.flatMap((relation) => Array.from({ length: reducers }, (_, reducer) => ({ relation, reducer })));
}
