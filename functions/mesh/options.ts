import { choice, integer, list, number, partOf, text, toggle, type Values } from "../runtime/options.ts";
import { textOptions } from "../shared/text-options.ts";
import { FEATURES, RELATIONS, type Wanted } from "./results.ts";

export const options = {
  compute: list(choice([...FEATURES, ...RELATIONS, "relations", "all"], { description: "A result." }), {
    description:
      "What to write: distortion, critical, gradient, morse (with gradient), persistence, basins, " +
      "a relation such as VT or FF, relations (all 16) or all.",
    placeholder: "LIST",
    default: ["distortion", "critical", "gradient"],
  }),
  field: text({
    description:
      "The point array to analyse, if there are several. NAME:k is component k from 0, a vector's bare name is " +
      "its length, and x, y and z are the coordinates.",
    placeholder: "NAME",
  }),
  strategy: choice(["local", "global", "symmetric"], {
    description:
      "How relations are built: from each vertex's tets, by a shuffle each, or by inverting the opposite relation. " +
      "It never changes the rows.",
    default: "local",
  }),
  partitionBy: choice(["space", "id"], {
    description: "Whether a partition is a range of a space-filling curve or of vertex ids.",
    default: "space",
  }),
  partitionSize: integer({
    description: "Tetrahedra in one partition, without its halo. It never changes the rows.",
    min: 1,
  }),
  fieldScale: number({
    description: "Multiplies the field, for distortion only.",
    placeholder: "S",
    default: 1,
    ...partOf({ compute: ["distortion", "all"] }),
  }),
  minPersistence: number({
    description: "Keep the pairs whose death exceeds their birth by more than this.",
    placeholder: "P",
    ...partOf({ compute: ["persistence", "all"] }),
    min: 0,
    default: 0,
  }),
  minValue: number({ description: "Keep the tetrahedra whose four values are at least this." }),
  maxValue: number({ description: "Keep the tetrahedra whose four values are at most this." }),
  nan: choice(["error", "drop"], {
    description: "What to do with tetrahedra that touch a NaN or infinite value.",
    default: "error",
  }),
  weld: toggle({ description: "Merge points with equal coordinates. A mesh in several pieces is always welded." }),
  indexBase: integer({
    description: "The first vertex id in .ts files and in tables without an id column.",
    min: 0,
    default: 0,
  }),
  paraview: toggle({ description: "Also write the mesh and its critical points for ParaView." }),
  ...textOptions,
};

export type MeshOptions = Values<typeof options>;

export function wantedBy({ compute }: Pick<MeshOptions, "compute">): Wanted {
  const has = (...words: MeshOptions["compute"]): boolean => compute.some((word) => [...words, "all"].includes(word));
  return {
    distortion: has("distortion"),
    critical: has("critical"),
    gradient: has("gradient", "morse"),
    morse: has("morse"),
    persistence: has("persistence"),
    basins: has("basins"),
    relations: RELATIONS.filter((relation) => has(relation, "relations")),
  };
}

/** Whether the run fails without a field. Relations alone need none. */
export function needsField(given: MeshOptions): boolean {
  const wanted = wantedBy(given);
  const filters = given.minValue !== undefined || given.maxValue !== undefined || given.nan === "drop";
  return filters || given.field !== undefined || FEATURES.some((feature) => wanted[feature]);
}
