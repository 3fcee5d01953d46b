/** What `sheaf plan mesh --describe` takes. */
import * as z from "zod/mini";
import type { MeshDescription } from "./shape.ts";

const count = z.int().check(z.gte(1));
const flag = z.optional(z.boolean());

export const schema: z.ZodMiniType<MeshDescription> = z.strictObject({
  vertices: count,
  tets: count,
  bytes: count,
  files: z.optional(count),
  isText: flag,
  hasPieces: flag,
  needsSort: flag,
  isShuffled: flag,
  roughness: z.optional(z.number().check(z.gte(0))),
});
