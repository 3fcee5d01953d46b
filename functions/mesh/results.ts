/** The names of what can be computed. */

/** Vertices, edges, faces (triangles) and tetrahedra, by dimension. */
const SIMPLICES = ["V", "E", "F", "T"] as const;
type Simplex = (typeof SIMPLICES)[number];

/** `XY` relates each X simplex to Y simplices: its faces, its cofaces or, if X is Y, its neighbours. */
export type Relation = `${Simplex}${Simplex}`;
export const RELATIONS = SIMPLICES.flatMap((from) => SIMPLICES.map((to): Relation => `${from}${to}`));

export const FEATURES = ["distortion", "critical", "gradient", "morse", "persistence", "basins", "features"] as const;
export type Feature = (typeof FEATURES)[number];

/** `--compute`, spelt out. */
export type Wanted = Readonly<Record<Feature, boolean>> & { readonly relations: readonly Relation[] };

const TABLES: Readonly<Record<Feature, readonly string[]>> = {
  distortion: ["distortion"],
  critical: ["critical_points"],
  gradient: ["gradient", "critical_cells"],
  morse: ["morse_boundary"],
  persistence: ["persistence"],
  basins: ["basins"],
  features: ["features", "segments"],
};

export function tableNames(wanted: Wanted): string[] {
  const features = FEATURES.flatMap((feature) => (wanted[feature] ? TABLES[feature] : []));
  return [...features, ...wanted.relations.map((relation) => `relation_${relation}`)];
}

export function dimensionsOf(relation: Relation): [from: number, to: number] {
  return [SIMPLICES.indexOf(relation[0] as Simplex), SIMPLICES.indexOf(relation[1] as Simplex)];
}
