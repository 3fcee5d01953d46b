/** What `sheaf plan mesh --describe` takes. */

import * as z from "zod/mini";
import { count, positiveOrNone } from "../../shared/figures.ts";
import type { MeshDescription } from "./shape.ts";

const flag = z.optional(z.boolean());

export const schema: z.ZodMiniType<MeshDescription> = z.strictObject({
  vertices: count,
  tets: count,
  bytes: count,
  files: z.optional(count),
  isText: flag,
  hasPieces: flag,
  needsSort: flag,
  isVolume: flag,
  hasSolids: flag,
  isShuffled: flag,
  roughness: z.optional(positiveOrNone),
});
