import * as z from "zod/mini";
import { count, countOrNone, positive } from "../../shared/figures.ts";
import type { TerrainDescription } from "./description.ts";

const tree = z.strictObject({
  partitionSize: count,
  partitions: count,
  blocks: count,
  blockTiles: count,
  mostPixels: countOrNone,
  overlaps: z.optional(countOrNone),
  parents: z.array(countOrNone).check(z.maxLength(25)),
});

export const schema: z.ZodMiniType<TerrainDescription> = z
  .strictObject({
    files: count,
    bytes: positive,
    pixels: positive,
    blockBytes: positive,
    pixelMetres: positive,
    latitude: z.number().check(z.gte(-90), z.lte(90)),
    tree: z.optional(tree),
  })
  .check(
    z.refine(({ pixels, tree }) => !tree || pixels <= 1.1 * tree.partitions * (tree.mostPixels + 1), {
      path: ["tree"],
      error: "was counted for fewer pixels. Remove it to have it estimated.",
    }),
  );
