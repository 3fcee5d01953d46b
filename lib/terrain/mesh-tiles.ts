/** Quantized-mesh tiles, for Cesium. */
import { latticeCells } from "./accuracy.ts";
import { encodeTile } from "./encode.ts";
import type { Made, TileFormat } from "./pyramid.ts";
import { mergePosts, mergeVertices, type Remnant, remnantOf } from "./remnant.ts";
import type { Tile } from "./tile.ts";
import { geographic, postsOf } from "./tiling.ts";
import { triangulate } from "./triangulate.ts";

export interface MeshSettings {
  readonly gridSize: number;
  readonly maxPoints: number;
  readonly merge: "grid" | "meshes";
  readonly normals: boolean;
}

/** `errors` has the error allowed at each level. */
export function meshTiles(settings: MeshSettings, errors: readonly number[]): TileFormat<Remnant> {
  const { gridSize, maxPoints } = settings;
  const posts = new Float32Array((gridSize + 3) ** 2);
  const build = (tile: Tile, children: readonly Remnant[]): Made<Remnant> => {
    const [zoom] = tile;
    const limits = { gridSize, maxPoints, latticeCells: latticeCells(zoom), allowedError: errors[zoom] };
    const own = triangulate(posts, limits, mergeVertices(children));
    const mesh = {
      ...own,
      lowest: Math.min(own.lowest, ...children.map((child) => child.lowest)),
      highest: Math.max(own.highest, ...children.map((child) => child.highest)),
    };
    return {
      bytes: encodeTile(tile, mesh, settings.normals ? posts : undefined),
      remnant: remnantOf(posts, gridSize, mesh, settings.merge === "meshes"),
      counts: {
        vertices: mesh.u.length,
        triangles: mesh.triangles.length / 3,
        capped: Number(mesh.capped),
        error: mesh.error,
      },
    };
  };
  return {
    tiling: geographic(gridSize),
    side: gridSize + 3,
    async childless(tile, surface) {
      const sampled = await surface.sample(postsOf(tile, gridSize), posts);
      return { ...build(tile, []), samples: [sampled] };
    },
    parent(tile, children) {
      mergePosts(children, gridSize, posts);
      return build(tile, children);
    },
  };
}
