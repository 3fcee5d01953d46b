import { choice, integer, list, number, type Option, partOf, text, toggle, type Values } from "../runtime/options.ts";
import { textOptions } from "../shared/text-options.ts";
import { FEATURES, RELATIONS, type Wanted } from "./results.ts";

const weld: Option<boolean | undefined> = {
  ...toggle({ description: "Weld all points that coincide. By default seams are welded, and cracks stay open." }),
  negation: "Take the cells as they are: weld nothing, and join no hanging nodes.",
  default: undefined,
};

export const options = {
  compute: list(choice([...FEATURES, ...RELATIONS, "relations", "all"], { description: "A result." }), {
    description:
      "What to write: distortion, critical, gradient, morse (with gradient), persistence, basins, features, " +
      "a relation such as VT or FF, relations (all 16) or all.",
    placeholder: "LIST",
    default: ["distortion", "critical", "gradient"],
  }),
  field: text({
    description:
      "The point or cell array to analyse, if there are several. NAME:k is component k from 0, a vector's bare name is " +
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
    description: "Keep the pairs and features whose persistence is over this.",
    placeholder: "P",
    ...partOf({ compute: ["persistence", "features", "all"] }),
    min: 0,
    default: 0,
  }),
  superlevel: toggle({
    description: "Find the persistence of the superlevel sets, sweeping from the highest value down.",
    ...partOf({ compute: ["persistence", "all"] }),
  }),
  minValue: number({ description: "Keep the tetrahedra whose four values are at least this." }),
  maxValue: number({ description: "Keep the tetrahedra whose four values are at most this." }),
  nan: choice(["error", "drop"], {
    description:
      "What to do with tetrahedra that touch a NaN or infinite value. Default: drop in a volume, and else error.",
  }),
  weld,
  corners: toggle({ description: "Use only the corners of higher-order cells." }),
  step: integer({ description: "The time step, from 0. Default: the last.", min: 0 }),
  spacing: list(number({ description: "A length.", above: 0 }), {
    description: "A volume's spacing. Default: the file's, or else 1.",
    placeholder: "X,Y,Z",
  }),
  indexBase: integer({
    description:
      "The first vertex id in .ts files and in tables without an id column. Default: 1 if the tets count from 1, and else 0.",
    min: 0,
  }),
  paraview: toggle({ description: "Also write the mesh, its critical points and its features for ParaView." }),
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
    features: has("features"),
    relations: RELATIONS.filter((relation) => has(relation, "relations")),
  };
}

/** Whether the run fails without a field. Relations alone need none. */
export function needsField(given: MeshOptions): boolean {
  const wanted = wantedBy(given);
  const filters = given.minValue !== undefined || given.maxValue !== undefined || given.nan === "drop";
  return filters || given.field !== undefined || FEATURES.some((feature) => wanted[feature]);
}
