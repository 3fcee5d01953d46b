/**
 * The stored model: `model.json` and NumPy arrays beside it. docs/isomap.md describes them. Every later release
 * must read each version that was ever written, so a change of meaning here needs a new version and a new fixture.
 */

import * as z from "zod/mini";
import { METRICS } from "../../points/options.ts";

export const MODEL_FORMAT = "sheaf-isomap-model";
export const MODEL_VERSION = 1;
export const HEADER_FILE = "model.json";

const count = z.int().check(z.gte(1), z.lt(2 ** 32));
const numbers = z.array(z.number());
const names = z.array(z.string());

export const headerSchema = z.object({
  format: z.literal(MODEL_FORMAT),
  formatVersion: z.literal(MODEL_VERSION),
  method: z.enum(["exact", "landmark", "streaming", "entropy", "pca", "mds"]),
  precomputed: z.boolean(),
  neighbors: count,
  /** The model's points, and how many of them were fitted. */
  points: count,
  fitted: count,
  /** Features, or the columns of a matrix of distances. */
  dimensions: count,
  columns: z.object({
    named: z.boolean(),
    features: names,
    id: z.optional(z.string()),
    labels: names,
    trajectory: z.optional(z.string()),
  }),
  metric: z.enum(METRICS),
  scaling: z.optional(z.object({ centre: numbers, spread: z.array(z.number().check(z.gt(0))) })),
  eigenvalues: numbers.check(z.minLength(1), z.maxLength(100)),
  offsets: numbers,
  centre: z.optional(numbers),
  /** How many points each file of them holds. */
  pointFiles: z.array(z.int().check(z.gte(0))),
});

export type ModelHeader = z.infer<typeof headerSchema>;

export const arrayFile = (
  name: "weights" | "sample" | "kept" | "vertices" | "anchors" | "starts" | "targets" | "lengths",
): string => `${name}.npy`;

export const pointFile = (index: number): string => `points-${String(index).padStart(6, "0")}.npy`;
