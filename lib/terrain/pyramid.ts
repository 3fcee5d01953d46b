/** Builds tiles of any format: childless ones from the surface, and parents from what their children left. */
import { type SignatureBasis, type Signatures, signaturesOf } from "./signature.ts";
import type { Sampled, Surface } from "./surface/types.ts";
import { addUp, type MeshCounts, type Tally, tallyOf } from "./tally.ts";
import type { Tile } from "./tile.ts";
import type { Tiling } from "./tiling.ts";
import { type Branch, branchesBelow } from "./tree.ts";

/** A remnant is what a tile leaves for its parent. */
export interface Made<Remnant> {
  readonly bytes: Uint8Array;
  readonly remnant: Remnant;
  readonly counts?: MeshCounts;
}

export interface TileFormat<Remnant = unknown> {
  readonly tiling: Tiling;
  /** Of the lattices that it samples. */
  readonly side: number;
  childless(tile: Tile, surface: Surface): Promise<Made<Remnant> & { readonly samples: readonly Sampled[] }>;
  /** `children` are in the order of `childrenOf`. */
  parent(tile: Tile, children: readonly Remnant[]): Made<Remnant>;
  /** Stands in for a child that does not exist. */
  absent?(tile: Tile, surface: Surface): Promise<{ readonly remnant: Remnant; readonly sampled: Sampled }>;
  /** Siblings are built in the order of these numbers. */
  turnOf?(tile: Tile): number;
}

/** A whole branch. */
export interface Built {
  /** Absent above the top level. */
  readonly remnant?: unknown;
  readonly tally: Tally;
  /** Of all its samples together. */
  readonly sampled: Sampled;
}

export interface Note {
  readonly signature: string;
  readonly built: Built;
}

/** Building waits for each call, so that it is held back where it is faster than the store. */
export interface PyramidStore {
  /** Returns the bytes that the tile takes. */
  write(tile: Tile, bytes: Uint8Array): Promise<number>;
  /** Absent if the result cannot be updated. */
  readonly notes?: { find(tile: Tile): Promise<Note | undefined>; save(tile: Tile, note: Note): Promise<void> };
}

export interface PyramidSettings extends SignatureBasis {
  readonly minZoom: number;
}

/** What an earlier run built, if it still holds. */
export function unchanged(note: Note | undefined, signatures: Signatures): Built | undefined {
  return note && note.signature === signatures[note.built.sampled.depends] ? note.built : undefined;
}

export function together(samples: readonly Sampled[]): Sampled {
  return {
    lowest: samples.reduce((least, { lowest }) => Math.min(least, lowest), Infinity),
    highest: samples.reduce((most, { highest }) => Math.max(most, highest), -Infinity),
    depends: samples.reduce((most, { depends }) => Math.max(most, depends), 0),
  };
}

/** Branches side by side, as one. */
export function joined(branches: readonly Built[]): Built {
  return {
    tally: addUp(branches.flatMap(({ tally }) => tally)),
    sampled: together(branches.map(({ sampled }) => sampled)),
  };
}

export class PyramidBuilder {
  constructor(
    private readonly format: TileFormat,
    private readonly settings: PyramidSettings,
    private readonly store: PyramidStore,
  ) {}

  /** Builds the whole branch depth first, holding at most four remnants a level. Wait for one call before the next. */
  async subtree(branch: Branch, surface: Surface): Promise<Built> {
    const { format, settings } = this;
    const { tile } = branch;
    const isAboveTop = tile[0] < settings.minZoom;
    if (branch.isAbsent) {
      const standIn = tile[0] > settings.minZoom ? await format.absent?.(tile, surface) : undefined;
      return { ...joined([]), ...standIn };
    }
    const signatures = branch.isNoted && !isAboveTop ? signaturesOf(format.tiling, branch, settings) : undefined;
    const kept = signatures && unchanged(await this.store.notes?.find(tile), signatures);
    if (kept) return kept;

    const below = branchesBelow(format.tiling, branch);
    const turnOf = (child: number): number => format.turnOf?.(below[child].tile) ?? child;
    const children: Built[] = [];
    for (const child of [...below.keys()].sort((a, b) => turnOf(a) - turnOf(b))) {
      children[child] = await this.subtree(below[child], surface);
    }
    if (isAboveTop) return joined(children);
    if (children.length > 0) return this.parent(tile, children, signatures);
    const made = await format.childless(tile, surface);
    return this.keep(tile, made, { tally: [], sampled: together(made.samples) }, signatures);
  }

  /** `signatures` are given if the tile is noted. Calls may overlap. */
  parent(tile: Tile, children: readonly Built[], signatures: Signatures | undefined): Promise<Built> {
    const remnants = children.map(({ remnant }) => remnant);
    return this.keep(tile, this.format.parent(tile, remnants), joined(children), signatures);
  }

  private async keep(
    tile: Tile,
    made: Made<unknown>,
    below: Built,
    signatures: Signatures | undefined,
  ): Promise<Built> {
    const storedBytes = await this.store.write(tile, made.bytes);
    const own = tallyOf(tile, made, storedBytes, signatures !== undefined);
    const built = { remnant: made.remnant, tally: [own, ...below.tally], sampled: below.sampled };
    if (signatures) await this.store.notes?.save(tile, { signature: signatures[built.sampled.depends], built });
    return built;
  }
}
