/** Builds tiles: childless ones from the surface, and parents from what their children left. */
import { allowedError, type ErrorRule, latticeCells } from "./accuracy.ts";
import { encodeTile } from "./encode.ts";
import { mergePosts, mergeVertices, type Remnant, remnantOf } from "./remnant.ts";
import type { Surface } from "./surface/types.ts";
import type { Tile } from "./tile.ts";
import { type Branch, branchesBelow } from "./tree.ts";
import { type Mesh, triangulate } from "./triangulate.ts";

export interface PyramidSettings extends ErrorRule {
  readonly minZoom: number;
  readonly gridSize: number;
  readonly maxPoints: number;
  readonly merge: "grid" | "meshes";
  readonly normals: boolean;
}

/** Takes each finished tile. Building waits for it, so it can hold back a builder that is faster than the store. */
export type TileSink = (tile: Tile, bytes: Uint8Array, mesh: Mesh) => Promise<void>;

export class PyramidBuilder {
  private readonly settings: PyramidSettings;
  private readonly sink: TileSink;
  private readonly posts: Float32Array;

  constructor(settings: PyramidSettings, sink: TileSink) {
    this.settings = settings;
    this.sink = sink;
    this.posts = new Float32Array((settings.gridSize + 3) ** 2);
  }

  /**
   * Builds the whole branch depth first, holding at most four remnants a level. There is no remnant of a tile above
   * `minZoom`. Wait for one call before making the next.
   */
  async subtree(branch: Branch, surface: Surface): Promise<Remnant | undefined> {
    const children: Remnant[] = [];
    for (const below of branchesBelow(branch, this.settings.gridSize)) {
      const child = await this.subtree(below, surface);
      if (child) children.push(child);
    }
    if (branch.tile[0] < this.settings.minZoom) return undefined;
    if (children.length > 0) return this.parent(branch.tile, children);
    await surface.sampleTile(...branch.tile, this.posts);
    return this.build(branch.tile, []);
  }

  /** `children` are in the order of `childrenOf`. Calls may overlap: each is done with the posts before it waits. */
  parent(tile: Tile, children: readonly Remnant[]): Promise<Remnant> {
    mergePosts(children, this.settings.gridSize, this.posts);
    return this.build(tile, children);
  }

  private async build(tile: Tile, children: readonly Remnant[]): Promise<Remnant> {
    const { settings, posts } = this;
    const { gridSize, maxPoints } = settings;
    const [zoom] = tile;
    const limits = {
      gridSize,
      maxPoints,
      latticeCells: latticeCells(zoom),
      allowedError: allowedError(zoom, settings),
    };
    const own = triangulate(posts, limits, mergeVertices(children));
    const mesh = {
      ...own,
      lowest: Math.min(own.lowest, ...children.map((child) => child.lowest)),
      highest: Math.max(own.highest, ...children.map((child) => child.highest)),
    };
    const remnant = remnantOf(posts, gridSize, mesh, settings.merge === "meshes");
    await this.sink(tile, encodeTile(tile, mesh, settings.normals ? posts : undefined), mesh);
    return remnant;
  }
}
