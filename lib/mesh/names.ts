/** The names of what can be computed. The options load this file, so it imports no kernel. */

/** Vertices, edges, faces (triangles) and tetrahedra, by dimension. */
const SIMPLICES = ["V", "E", "F", "T"] as const;
type Simplex = (typeof SIMPLICES)[number];

/** `XY` relates each X simplex to Y simplices: its faces, its cofaces or, if X is Y, its neighbours. */
export type Relation = `${Simplex}${Simplex}`;
export const RELATIONS = SIMPLICES.flatMap((from) => SIMPLICES.map((to): Relation => `${from}${to}`));

export const FEATURES = ["distortion", "critical", "gradient", "morse", "persistence", "basins"] as const;
export type Feature = (typeof FEATURES)[number];

/** A type's position here is its code in ParaView files. */
export const CRITICAL_TYPES = ["minimum", "saddle1", "saddle2", "maximum", "multiSaddle"] as const;
export type CriticalType = (typeof CRITICAL_TYPES)[number];

export function dimensionsOf(relation: Relation): [from: number, to: number] {
  return [SIMPLICES.indexOf(relation[0] as Simplex), SIMPLICES.indexOf(relation[1] as Simplex)];
}
